import { mayRead } from "../access/role-view.js";
import type { Locator, Model } from "../catalog/model.js";
import { detectMimeType, sniffLength } from "../formats/mime-type.js";
import { aliased, rootAlias } from "../reads/column-sql.js";
import { dialectOf, ruleCondition } from "../reads/conditions.js";
import { RowSelection, type Getter } from "../reads/row-selection.js";
import { Selection, type Row } from "../reads/selection.js";
import { allOf, always, where } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";
import { fitOrKeep, parseValue, plainValue } from "../values/codecs.js";
import { JsonText } from "../values/json-text.js";
import type { Value } from "../values/value-type.js";
import type { Input } from "./edit.js";
import { hasHooks, sameValue, type PreviousRow } from "./hooks.js";
import { refusal, type Refusal } from "./refusal.js";
import type { Writer } from "./writer.js";

export interface LockedRow {
  readonly locator: Locator;
  readonly nodeId: () => string;
  /** Read only for a model that has hooks. */
  readonly previous?: PreviousRow;
}

interface LockOptions {
  readonly operation: "update" | "delete";
  readonly condition: Sql;
  readonly limit: number;
  readonly expect?: Input | null;
}

/** The rows that the caller can see at all. A role that may not read the model sees what it may write. */
export function visibleForWrite(
  { caller }: Writer,
  model: Model,
  operation: "update" | "delete",
): Sql | undefined {
  return ruleCondition(caller, model, caller.view.models.get(model.name)?.read ? "read" : operation);
}

/** Locks the visible rows that match. It refuses if the role may not change one, or one is not as expected. */
export async function lockRows(writer: Writer, model: Model, options: LockOptions): Promise<LockedRow[]> {
  const { caller, transaction } = writer;
  const { operation, condition, limit } = options;
  const dialect = dialectOf(caller, model);
  const selection = new Selection(model, dialect, caller.view);
  const fields = new RowSelection(selection);
  const locator = fields.rawCells(model.tieBreakers);
  const nodeId = fields.nodeId();
  const previous = hasHooks(model) ? selectPrevious(fields) : undefined;
  const conflicts = selectConflicts(writer, fields, options.expect ?? {});
  const allowed = sql`case when ${ruleCondition(caller, model, operation) ?? always} then 1 else 0 end`;
  const filter = where(
    dialect.interruption(model, rootAlias),
    condition,
    visibleForWrite(writer, model, operation),
  );
  const rows: Row[] = await transaction.rows(
    sql`select ${selection.list({})}, ${allowed} from ${aliased(dialect, model, rootAlias)}${filter}${dialect.limit(limit, 0)}${dialect.lock(rootAlias)}`,
  );
  const locked: LockedRow[] = [];
  for (const row of rows) {
    if (Number(row[selection.width]) !== 1)
      throw refusal("FORBIDDEN", `You may not ${operation} this ${model.name}.`);
    const changed = conflicts(row);
    if (changed.length > 0) {
      throw refusal("CONFLICT", "The row has changed since it was read. Read it again, then retry.", changed);
    }
    locked.push({
      locator: locator(row),
      nodeId: () => nodeId(row),
      previous: previous && (await previous(row)),
    });
  }
  return locked;
}

/** Locks the one row that a key names. */
export async function lockRow(
  writer: Writer,
  model: Model,
  options: Omit<LockOptions, "limit">,
): Promise<LockedRow> {
  const [row, second] = await lockRows(writer, model, { ...options, limit: 2 });
  if (!row) throw notFound(model);
  if (second) throw refusal("TOO_MANY", `More than one ${model.name} has this key.`);
  return row;
}

export function notFound(model: Model): Refusal {
  return refusal("NOT_FOUND", `No ${model.name} has this key. It may have been deleted.`);
}

/** The rows that the caller can see and may also change by `operation`. */
export function writable(writer: Writer, model: Model, operation: "update" | "delete"): Sql {
  return allOf([visibleForWrite(writer, model, operation), ruleCondition(writer.caller, model, operation)]);
}

function selectPrevious(fields: RowSelection): Getter<Promise<PreviousRow>> {
  const columns = [...fields.model.columns.values()];
  const record = fields.record(columns.filter(({ type }) => type.kind !== "Blob"));
  const blobs = columns
    .filter(({ type }) => type.kind === "Blob")
    .map((column) => ({
      column,
      length: fields.blobLength(column),
      start: fields.blobStart(column, sniffLength),
    }));
  return async (row) => {
    const values = record(row);
    const shown = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, plainValue(value)]),
    );
    for (const { column, length, start } of blobs) {
      const bytes = start(row);
      shown[column.name] = bytes && { length: length(row), mimeType: await detectMimeType(bytes) };
    }
    return { values, shown };
  };
}

/** Reads the fields that no longer hold their expected values. */
function selectConflicts({ caller }: Writer, fields: RowSelection, expect: Input): Getter<string[]> {
  const { model } = fields;
  const checks = Object.entries(expect)
    .filter(([, wire]) => wire !== undefined)
    .map(([name, wire]) => {
      const column = model.columns.get(name);
      // Otherwise a client could guess at a hidden value, and learn it from the answer.
      if (!column || !mayRead(caller.view.models.get(model.name), [column])) {
        throw refusal("FORBIDDEN", "Only a field that you may read can be expected.", [name]);
      }
      const expected = wire === null ? null : fitOrKeep(column.type, parseValue(column.type, wire));
      if (column.type.kind !== "Blob") {
        const stored = fields.lenientValue(column);
        return { name, holds: (row: Row) => sameValue(column, expected, asSeen(stored(row))) };
      }
      const bytes = typeof expected === "string" ? Buffer.from(expected, "base64") : null;
      const start = fields.blobStart(column, (bytes?.length ?? 0) + 1);
      const holds = (row: Row): boolean => {
        const stored = start(row);
        return bytes && stored ? bytes.equals(stored) : bytes === stored;
      };
      return { name, holds };
    });
  return (row) => checks.filter(({ holds }) => !holds(row)).map(({ name }) => name);
}

/** A client reads JSON's own null as it reads NULL, and can expect nothing else of it. */
function asSeen(value: Value | null): Value | null {
  return value instanceof JsonText && value.text.trim() === "null" ? null : value;
}
