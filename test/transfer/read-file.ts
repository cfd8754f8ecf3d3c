import { inferColumns } from "../../src/formats/rows/columns/infer-columns.js";
import { planColumns } from "../../src/formats/rows/columns/plan-columns.js";
import { FileError, type Fault } from "../../src/formats/rows/file-error.js";
import { openRowFile } from "../../src/formats/rows/open-row-file.js";
import { readRow } from "../../src/formats/rows/read-values.js";
import type { ReadOptions } from "../../src/formats/rows/row-file.js";
import { openBytes } from "../../src/formats/rows/text/file-bytes.js";
import type { ScalarName } from "../../src/values/value-type.js";

/** Reads a file with no database: as the given kinds, or else as the inferred ones. */
export async function readFile(
  contents: string | Uint8Array,
  options: ReadOptions = {},
  kinds?: ScalarName[],
) {
  const file = await openRowFile(await openBytes(Buffer.from(contents)), options);
  const inferred = await inferColumns(file);
  const types = kinds?.map((kind) => ({ kind }));
  const readers = types ? (await planColumns(file, types)).readers : inferred.map(({ read }) => read);
  const rows = [];
  const faults: Fault[] = [];
  for await (const batch of file.batches())
    rows.push(...batch.flatMap((row) => readRow(file, readers, row, faults) ?? []));
  if (faults.length > 0) throw new FileError(faults);
  return {
    file,
    inferred,
    names: file.columns.map(({ name }) => name),
    kinds: inferred.map(({ type }) => type.kind),
    rows: rows.map(({ values }) => values),
    lines: rows.map(({ line }) => line),
  };
}

export async function faultsOf(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error("The file was accepted"),
    (reason: unknown) => reason,
  );
  if (!(error instanceof FileError)) throw error;
  return error.faults;
}
