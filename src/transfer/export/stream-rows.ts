import { namingViews, type Caller } from "../../backend/caller.js";
import { gather } from "../../blobs/byte-source.js";
import { StoredBlob } from "../../blobs/stored-blob.js";
import { canFindAgain } from "../../catalog/can-find-again.js";
import type { Column } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Provider } from "../../providers/provider.js";
import type { Session } from "../../providers/session.js";
import { ruleCondition } from "../../reads/conditions.js";
import { RowSelection, type Getter } from "../../reads/row-selection.js";
import { selectVisible } from "../../reads/select.js";
import { Selection, type Row } from "../../reads/selection.js";
import type { SourceRow } from "../../sets/source.js";
import type { Value } from "../../values/value-type.js";
import { readAhead } from "../read-ahead.js";
import type { ExportPlan } from "./plan-export.js";

const batchRows = 1000;
/** A blob of up to this length comes with its row, and a longer one by itself. */
const inlineLength = 64 * 1024;
const batchBytes = 2 * 1024 * 1024;

/** In base64 it nearly fills the longest row that can be read back. */
export const longestBlob = 190 * 1024 * 1024;

/** Runs `work` in one snapshot that may last long. */
export function inSnapshot<Result>(
  caller: Caller,
  provider: Provider,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { lifetime, identity } = caller;
  return provider
    .read({ lifetime, identity, snapshot: true, streaming: true }, work)
    .catch((error: unknown) => {
      throw namingViews(caller, error);
    });
}

/** The plan's rows, in batches of bounded size. */
export async function* streamRows(
  plan: ExportPlan,
  session: Session,
  maxBlob = longestBlob,
): AsyncIterable<SourceRow[]> {
  const { caller, model, columns } = plan;
  const selection = new Selection(model, caller.backend.providerOf(model).dialect, caller.view);
  const fields = new RowSelection(selection);
  const getters = columns.map((column) =>
    column.type.kind === "Blob" ? () => null : valueOf(fields, column),
  );
  const blobs = columns.flatMap((column, position) =>
    column.type.kind === "Blob"
      ? [{ position, read: blobReader(plan, session, fields, column, maxBlob) }]
      : [],
  );
  const statement = selectVisible(caller, model, { ...plan.rows, list: [selection.list({})] });
  const decode = (row: Row): (Value | null)[] => getters.map((get) => get(row));
  if (blobs.length === 0) {
    for await (const rows of readAhead(session.stream(statement, batchRows))) yield rows.map(decode);
    return;
  }
  const size = canFindAgain(model) ? Math.ceil(batchRows / 10 / blobs.length) : 1;
  let batch: SourceRow[] = [];
  let length = 0;
  for await (const rows of session.stream(statement, size)) {
    for (const row of rows) {
      const values = decode(row);
      for (const { position, read } of blobs) length += (values[position] = await read(row))?.length ?? 0;
      if (batch.push(values) < batchRows && length < batchBytes) continue;
      yield batch;
      [batch, length] = [[], 0];
    }
  }
  yield batch;
}

function valueOf(fields: RowSelection, column: Column): Getter<Value | null> {
  // As nullable, since a file can hold a NULL that the API's type cannot.
  const get = fields.value({ ...column, nullable: true });
  return (row) => {
    try {
      return get(row);
    } catch (error) {
      if (!(error instanceof RowgateError)) throw error;
      const advice = `Repair it, leave it out with --where or --columns, or configure the column's type as String.`;
      throw new RowgateError(error.code, `${error.message} ${advice}`);
    }
  };
}

function blobReader(
  { caller, model }: ExportPlan,
  session: Session,
  fields: RowSelection,
  column: Column,
  maxBlob: number,
): Getter<Promise<string | null>> {
  const provider = caller.backend.providerOf(model);
  const rule = ruleCondition(caller, model, "read");
  const lengthOf = fields.blobLength(column);
  const startOf = fields.blobStart(column, canFindAgain(model) ? inlineLength : maxBlob);
  const locatorOf = fields.rawCells(model.tieBreakers);
  return async (row) => {
    const [length, start] = [lengthOf(row), startOf(row)];
    if (length === null || start === null) return null;
    if (length > maxBlob) {
      const message = `A value of ${model.name}.${column.name} has ${length} bytes, and a row of this format holds at most ${maxBlob}. Leave the column out with --columns, and move it with rowgate blob.`;
      throw new RowgateError("LIMIT_EXCEEDED", message);
    }
    if (start.length === length)
      return Buffer.from(start.buffer, start.byteOffset, length).toString("base64");
    const blob = new StoredBlob(provider, session, { model, column, locator: locatorOf(row), rule }, length);
    return (await gather(blob.chunks())).toString("base64");
  };
}
