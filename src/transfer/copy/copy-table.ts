import type { Caller } from "../../backend/caller.js";
import type { Model } from "../../catalog/model.js";
import type { EditProblem } from "../../edits/refusal.js";
import type { Writer } from "../../edits/writer.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { fault, FileError, maxFaults, type Fault } from "../../formats/rows/file-error.js";
import { formatCell } from "../../formats/rows/json/json-value.js";
import type { Session } from "../../providers/session.js";
import type { SourceRow } from "../../sets/source.js";
import { ValueError } from "../../values/value-error.js";
import { planExport } from "../export/plan-export.js";
import { streamRows } from "../export/stream-rows.js";
import { assumeUtc, withUtcAdvice } from "../load/assume-utc.js";
import type { LoadRow } from "../load/load-row.js";
import { Loader, type LoaderOptions } from "../load/loader.js";
import { converter } from "./convert-value.js";
import type { Pair } from "./pair-tables.js";

export interface Ends {
  readonly from: Caller;
  readonly session: Session;
  readonly writer: Writer;
  readonly utc: boolean;
  /** Told of each batch. */
  readonly onRows: (count: number) => void;
}

interface CopiedRow extends LoadRow {
  readonly original: SourceRow;
}

/** Writes the rows of one table. It gives the loader, for its counts. */
export async function copyTable(
  { from, session, writer, utc, onRows }: Ends,
  model: Model,
  { source, columns }: Pair,
  options: Omit<LoaderOptions<CopiedRow>, "refuse">,
): Promise<Loader<CopiedRow>> {
  const plan = await planExport(from, source.name, { columns: columns.map((pair) => pair.from.name) });
  const faults: Fault[] = [];
  const failure = (): RowgateError => {
    const { code, message } = new FileError(faults);
    return new RowgateError(code, `${source.name} cannot be copied.\n${message}`);
  };
  const refuse = (
    { line, original }: Omit<CopiedRow, "values">,
    { code, message, fields }: EditProblem,
  ): void => {
    const shown = (wanted: (pair: Pair["columns"][number]) => boolean): string =>
      columns
        .flatMap((pair, position) => {
          const value = original[position] ?? null;
          const text =
            value === null ? "NULL" : JSON.stringify(formatCell(pair.from.type, value).slice(0, 200));
          return wanted(pair) ? [`${pair.from.info.name} = ${text}`] : [];
        })
        .join(", ");
    const key = shown((pair) => source.key.includes(pair.from));
    const place = shown((pair) => fields.includes(pair.to.name)) || fields.join(", ");
    faults.push(
      fault(`Row ${line}${key && ` (${key})`}${place && `, at ${place}`}: ${withUtcAdvice(message)}`, {
        code,
      }),
    );
    if (faults.length >= maxFaults) throw failure();
  };
  const converters = columns.map(({ from: { type }, to }) => ({ to, convert: converter(type, to.type) }));
  const convertRow = (original: SourceRow, line: number): CopiedRow[] => {
    const before = faults.length;
    const values = converters.map(({ to, convert }, position) => {
      const value = original[position] ?? null;
      try {
        return value === null ? null : utc ? assumeUtc(to.type, convert(value)) : convert(value);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        refuse({ line, original }, { code: "INVALID", message: error.message, fields: [to.name] });
        return undefined;
      }
    });
    return faults.length > before ? [] : [{ line, original, values }];
  };

  const target = { writer, model, columns: columns.map(({ to }) => to), key: model.key };
  const loader = new Loader<CopiedRow>(target, { ...options, refuse });
  let count = 0;
  for await (const rows of streamRows(plan, session)) {
    await loader.write(rows.flatMap((row) => convertRow(row, ++count)));
    onRows(rows.length);
  }
  await loader.finish();
  if (faults.length > 0) throw failure();
  return loader;
}
