import { mayRead } from "../access/role-view.js";
import { asKey } from "../catalog/key-equality.js";
import type { Column, Model } from "../catalog/model.js";
import { dialectOf } from "../reads/conditions.js";
import { keysCondition } from "../reads/locate.js";
import { inputOf, type Lock, type LockedRow, type Values } from "./edit.js";
import { keyText, picker, storedText } from "./key-text.js";
import { countVisible, lockRows } from "./lock-rows.js";
import { rowsAreIndependent } from "./plan-edit.js";
import { runEdit } from "./run-edit.js";
import { updateFound, upsert, type Upserted, type UpsertOptions } from "./upsert.js";
import type { Writer } from "./writer.js";

// For imports and copies. A failure does not tell which row caused it: to learn that, undo the call and
// repeat it for each row by itself.

/** Where rows go, and in which order they hold their values. */
export interface Destination {
  readonly writer: Writer;
  readonly model: Model;
  readonly columns: readonly Column[];
  /** The unique key by which an upsert finds a row. */
  readonly key: readonly Column[];
}

export async function createMany(
  { writer, model, columns }: Destination,
  rows: readonly Values[],
): Promise<void> {
  for (let start = 0; start < rows.length;) {
    const first = rows[start] ?? [];
    let end = start + 1;
    while (end < rows.length && leavesOutTheSame(rows[end] ?? [], first)) end++;
    await runEdit(writer, { kind: "createMany", model, columns, rows: rows.slice(start, end) });
    start = end;
  }
}

function leavesOutTheSame(row: Values, other: Values): boolean {
  for (let position = 0; position < row.length; position++) {
    if ((row[position] === undefined) !== (other[position] === undefined)) return false;
  }
  return true;
}

/** Upserts rows in order, writing only what differs. For each it gives the row that it found, if any. */
export async function upsertMany(
  destination: Destination,
  rows: readonly Values[],
): Promise<Upserted["found"][]> {
  const { writer, model, columns, key } = destination;
  const on = key.map(({ name }) => name);
  const compared = comparedColumns(destination);
  const locks = compared && rows.length > 1 ? await lockAhead(destination, rows, compared) : undefined;
  const results: Upserted["found"][] = [];
  const missing: Values[] = [];
  for (const [index, values] of rows.entries()) {
    const lock = locks?.[index];
    if (locks && !lock) {
      missing.push(values);
      results.push(undefined);
      continue;
    }
    if (missing.length > 0) await createMany(destination, missing.splice(0));
    const edit = { kind: "upsert", model, on, input: inputOf(columns, values) } as const;
    const options: UpsertOptions = {
      compare: compared && {
        columns: compared,
        changesOf: (row) => inputOf(columns, changes(columns, values, row)),
      },
    };
    results.push(
      (await (lock ? updateFound(writer, edit, key, lock, options) : upsert(writer, edit, options))).found,
    );
  }
  await createMany(destination, missing);
  return results;
}

/** Telling which rows are unchanged shows their values, so the role must be free to read them. */
function comparedColumns({ writer, model, columns }: Destination): Column[] | undefined {
  const view = writer.caller.view.models.get(model.name);
  const isFree = [view?.read, view?.create, view?.update].every(
    (permission) => permission?.preset.size === 0 && !permission.where,
  );
  return isFree && mayRead(view, columns) ? columns.filter(({ type }) => type.kind !== "Blob") : undefined;
}

function changes(columns: readonly Column[], values: Values, stored: LockedRow): Values {
  return columns.map((column, position) => {
    const [given, held] = [values[position], stored.values[column.name]];
    if (given === undefined || given === held) return undefined;
    if (given === null || held === null || held === undefined) return given;
    const text = storedText(column, given);
    return text !== undefined && text === storedText(column, held) ? undefined : given;
  });
}

/** For each row a lock of the one that has its key, all by one statement. Undefined if each must ask in turn. */
async function lockAhead(
  { writer, model, columns, key }: Destination,
  rows: readonly Values[],
  compared: readonly Column[],
): Promise<(Lock | undefined)[] | undefined> {
  if (!rowsAreIndependent(model) || !key.every((column) => compared.includes(column))) return undefined;
  const keys = rows.map(picker(columns, key));
  const texts = keys.map((values) => keyText(key, values));
  const whole = keys
    .filter((_values, index) => texts[index] !== undefined)
    .map((values) => inputOf(key, values));
  const condition = keysCondition(
    dialectOf(writer.caller, model),
    asKey(model.table, key, "conflict"),
    whole,
  );
  const lock = await lockRows(writer, model, {
    operation: "update",
    condition,
    finds: "all",
    columns: compared,
  });
  const byText = new Map(
    lock.rows.map((row) => [
      keyText(
        key,
        key.map(({ name }) => row.values[name]),
      ),
      row,
    ]),
  );
  const asked = new Set(texts.filter((text) => text !== undefined));
  // A repeated key, or a collation that matches other spellings, is left to the database to sort out.
  const isClear =
    asked.size === whole.length &&
    byText.size === lock.rows.length &&
    [...byText.keys()].every((text) => text !== undefined && asked.has(text));
  if (!isClear) return undefined;
  // So is a row that a policy protects, which must not pass for a missing one.
  if (lock.mayOmit && (await countVisible(writer, model, lock.search)) > lock.rows.length) return undefined;
  const search = { ...lock.search, finds: "one" } as const;
  return texts.map((text) => {
    const row = byText.get(text);
    return row && { search, rows: [row] };
  });
}
