import { mayRead } from "../../access/role-view.js";
import type { Column, Locator, Model } from "../../catalog/model.js";
import { passedOver } from "../../edits/after-write.js";
import { createMany, createsInBulk, inputOf } from "../../edits/create-many.js";
import { draftUpdate, updateLocked } from "../../edits/update-rows.js";
import { upsertRow } from "../../edits/upsert-row.js";
import type { Writer } from "../../edits/writer.js";
import { findRows, type FoundRow } from "./find-rows.js";
import { keyText, picker, storedText } from "./key-text.js";
import type { LoadRow } from "./load-row.js";

export interface Target {
  readonly writer: Writer;
  readonly model: Model;
  readonly columns: readonly Column[];
  /** The unique key that finds a row. */
  readonly key: readonly Column[];
}

/** A row that was there already. */
export interface Match<Row> {
  readonly row: Row;
  readonly locator: Locator;
  readonly changed: boolean;
}

/** Upserts rows, and gives those that it did not create. A failure does not tell which row caused it. */
export async function upsertMany<Row extends LoadRow>(
  target: Target,
  rows: readonly Row[],
): Promise<Match<Row>[]> {
  const { writer, model, columns, key } = target;
  if (!upsertsInBulk(target)) return upsertEach(target, rows);
  const pickKey = picker(columns, key);
  const keyed = rows.map((row) => ({
    row,
    values: pickKey(row.values),
    text: keyText(key, pickKey(row.values)),
  }));
  const whole = keyed.filter(({ text }) => text !== undefined);
  const compared = columns.filter(({ type }) => type.kind !== "Blob");
  const found = await findRows(
    writer,
    model,
    key,
    whole.map(({ values }) => values),
    compared,
  );
  const byKey = new Map(found.map((row) => [row.key, row]));
  const texts = new Set(whole.map(({ text }) => text));
  // A repeated key, or a collation that matches other spellings, is left to the database to sort out.
  if (texts.size < whole.length || byKey.size < found.length || found.some((row) => !texts.has(row.key))) {
    return upsertEach(target, rows);
  }
  const fresh = keyed.filter(({ text }) => !byKey.has(text)).map(({ row }) => row.values);
  await createMany(writer, model, columns, fresh);
  const matches: Match<Row>[] = [];
  for (const { row, text } of keyed) {
    const stored = byKey.get(text);
    if (stored)
      matches.push({ row, locator: stored.locator, changed: await update(target, row, stored, compared) });
  }
  return matches;
}

export async function upsertEach<Row extends LoadRow>(
  { writer, model, columns, key }: Target,
  rows: readonly Row[],
): Promise<Match<Row>[]> {
  const on = key.map(({ name }) => name);
  const matches: Match<Row>[] = [];
  for (const row of rows) {
    const { existing } = await upsertRow(
      writer,
      { kind: "upsert", model, on, input: inputOf(columns, row.values) },
      undefined,
    );
    if (existing) matches.push({ row, locator: existing, changed: true });
  }
  return matches;
}

/** Telling which rows are unchanged shows their values, so the role must be free to read them. */
function upsertsInBulk({ writer, model, columns, key }: Target): boolean {
  const view = writer.caller.view.models.get(model.name);
  const isFree = [view?.read, view?.create, view?.update].every(
    (permission) => permission && !permission.where && permission.preset.size === 0,
  );
  return (
    isFree &&
    mayRead(view, columns) &&
    key.every((column) => columns.includes(column)) &&
    createsInBulk(writer, model)
  );
}

/** Whether anything had to be written. */
async function update(
  { writer, model, columns, key }: Target,
  { values }: LoadRow,
  stored: FoundRow,
  compared: readonly Column[],
): Promise<boolean> {
  const changes = columns.map((column, position) => {
    const [given, held] = [values[position], stored.values[compared.indexOf(column)]];
    if (given === undefined || key.includes(column) || given === held) return undefined;
    const text = given === null ? undefined : storedText(column, given);
    const isSame =
      text !== undefined && held !== null && held !== undefined && text === storedText(column, held);
    return isSame ? undefined : given;
  });
  if (changes.every((value) => value === undefined)) return false;
  const draft = draftUpdate(writer, { model, set: inputOf(columns, changes) });
  if ((await updateLocked(writer, draft, [stored])).length === 0) throw passedOver(model);
  return true;
}
