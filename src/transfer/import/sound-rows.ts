import { Undecided } from "../../formats/rows/columns/field-reader.js";
import { maxFaults, type Fault } from "../../formats/rows/file-error.js";
import { readRow, type ValueRow } from "../../formats/rows/read-values.js";
import type { FileRow } from "../../formats/rows/row-file.js";
import type { ImportPlan } from "./plan-import.js";

/** The rows that can be read, with the values of the columns that fill a field. The others add to `faults`. */
export async function* soundRows(plan: ImportPlan, faults: Fault[]): AsyncIterable<ValueRow[]> {
  const { file, targets } = plan;
  const skipsColumns = targets.includes(undefined);
  let readers = plan.quickReaders;

  function read(batch: readonly FileRow[]): ValueRow[] {
    const sound: ValueRow[] = [];
    const found: Fault[] = [];
    for (const row of batch) {
      const read = readRow(file, readers, row, found);
      if (found.length >= maxFaults) break;
      if (!read) continue;
      sound.push(
        skipsColumns ? { ...read, values: read.values.filter((_, position) => targets[position]) } : read,
      );
    }
    faults.push(...found);
    return sound;
  }

  for await (const batch of file.batches()) {
    let rows: ValueRow[];
    try {
      rows = read(batch);
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      readers = await plan.decideReaders();
      rows = read(batch);
    }
    yield rows;
    if (faults.length >= maxFaults) return;
  }
}
