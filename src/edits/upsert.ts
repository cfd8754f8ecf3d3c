import type { Column, Locator, Model } from "../catalog/model.js";
import { Draft } from "./draft.js";
import type { Input, Lock, LockedRow, UpsertEdit, Wanted, Written } from "./edit.js";
import { countVisible, lockFor } from "./lock-rows.js";
import { Refusal, refusal } from "./refusal.js";
import { runEdit } from "./run-edit.js";
import { permissionFor, type Writer } from "./writer.js";

export interface UpsertOptions {
  readonly wanted?: Wanted;
  /** These columns are read from a row that is found, and `changesOf` then says what to write to it. */
  readonly compare?: { readonly columns: readonly Column[]; readonly changesOf: (row: LockedRow) => Input };
}

export interface Upserted extends Written {
  /** The row that was found, as it was before, and whether there was anything to write to it. */
  readonly found?: { readonly locator: Locator; readonly isChanged: boolean };
}

/** Updates the row that has the input's values in a unique key, or else creates one. Hooks see which. */
export async function upsert(
  writer: Writer,
  edit: UpsertEdit,
  options: UpsertOptions = {},
): Promise<Upserted> {
  const { caller, transaction } = writer;
  const { model, input = {} } = edit;
  const { wanted, compare } = options;
  const key = uniqueKey(model, edit.on);
  // A preset may be part of the key.
  const draft = new Draft(caller, model, "create", permissionFor(caller, model, "create"));
  draft.give(input, model.relations).applyPresets();
  const create = (): Promise<Written> => runEdit(writer, { kind: "create", model, input }, { wanted });
  if (!draft.givesAll(key)) return create();

  const condition = draft.collidesOn(key);
  const find = (finds: "one" | "oneOrNone"): Promise<Lock> =>
    lockFor(writer, draft, { operation: "update", condition, finds, columns: compare?.columns });
  let lock = await find("oneOrNone");
  // A row that a policy protects is no missing row. A search that must find it refuses the edit.
  if (lock.rows.length === 0 && lock.mayOmit && (await countVisible(writer, model, lock.search)) > 0)
    lock = await find("one");
  if (lock.rows.length === 0) {
    try {
      return await transaction.savepoint(create);
    } catch (error) {
      // Another transaction may have created the row since it was looked for.
      if (error instanceof Refusal && error.code === "UNIQUE") lock = await find("oneOrNone");
      if (lock.rows.length === 0) throw error;
    }
  }
  return updateFound(writer, edit, key, lock, options);
}

/** The second half of an upsert, for a lock of the one row that its key found. */
export async function updateFound(
  writer: Writer,
  { model, input = {} }: UpsertEdit,
  key: readonly Column[],
  lock: Lock,
  { wanted, compare }: UpsertOptions,
): Promise<Upserted> {
  const [row] = lock.rows as readonly [LockedRow];
  const isWritten = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && !model.relations.has(name) && !key.some((column) => column.name === name);
  const changes = Object.entries(compare ? compare.changesOf(row) : input).filter(isWritten);
  const written = await runEdit(
    writer,
    { kind: "locked", model, lock, set: Object.fromEntries(changes), input },
    { wanted },
  );
  return { ...written, found: { locator: row.locator, isChanged: !compare || changes.length > 0 } };
}

export function uniqueKey(model: Model, on: readonly string[] | null | undefined): readonly Column[] {
  if (!on) return model.key;
  const names = new Set(on);
  const found = [model.key, ...model.uniqueKeys.map(({ columns }) => columns)].find(
    (columns) => columns.length === names.size && columns.every(({ name }) => names.has(name)),
  );
  if (found) return found;
  throw refusal(
    "INVALID",
    `"on" must name all the fields of one unique key of ${model.name}, and no others.`,
    on,
  );
}
