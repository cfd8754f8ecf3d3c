import type { Column, Model } from "../catalog/model.js";
import { keyCondition } from "../reads/conditions.js";
import { passedOver } from "./after-write.js";
import { createChildren, createRow } from "./create-row.js";
import { Draft } from "./draft.js";
import type { UpsertEdit, Wanted, Written } from "./edit.js";
import { lockRows, type LockedRow } from "./lock-rows.js";
import { Refusal, refusal } from "./refusal.js";
import { draftUpdate, updateLocked } from "./update-rows.js";
import { beginEdit, type Writer } from "./writer.js";

/** Updates the row that has the input's values in a unique key, or else creates one. Hooks see which. */
export async function upsertRow(writer: Writer, edit: UpsertEdit, wanted: Wanted): Promise<Written> {
  const { model, input = {} } = edit;
  const columns = uniqueKey(model, edit.on);
  const permission = beginEdit(writer, model, "create");
  // The create or the update that follows is the edit that counts.
  writer.editsLeft++;
  const draft = new Draft(writer.caller, model, permission).give(input, model.relations).applyPresets();
  const key = Object.fromEntries(columns.map((column) => [column.name, draft.values.get(column)?.value]));
  const create = (): Promise<Written> => createRow(writer, { kind: "create", model, input }, wanted);
  if (Object.values(key).some((value) => value === undefined || value === null)) return create();

  const condition = keyCondition(draft.dialect, columns, key);
  const find = async (): Promise<LockedRow | undefined> =>
    (await lockRows(writer, model, { operation: "update", condition, limit: 1 }))[0];
  let existing = await find();
  if (!existing) {
    try {
      return await writer.transaction.savepoint(create);
    } catch (error) {
      // Another transaction may have created the row since it was looked for.
      existing = error instanceof Refusal && error.code === "UNIQUE" ? await find() : undefined;
      if (!existing) throw error;
    }
  }
  const isWritten = (name: string): boolean => !Object.hasOwn(key, name) && !model.relations.has(name);
  const set = Object.fromEntries(Object.entries(input).filter(([name]) => isWritten(name)));
  const [locator] = await updateLocked(writer, draftUpdate(writer, { model, set }), [existing]);
  if (!locator) throw passedOver(model);
  await createChildren(writer, model, locator, input);
  return { model, count: 1, locator, existing: existing.locator };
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
