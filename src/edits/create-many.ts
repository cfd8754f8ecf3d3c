import type { Column, Model } from "../catalog/model.js";
import type { Cell } from "../sql/sql.js";
import { fitValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import { createRow } from "./create-row.js";
import { Draft } from "./draft.js";
import type { Input } from "./edit.js";
import { hasHooks } from "./hooks.js";
import { refusal, refuseIfAny } from "./refusal.js";
import { beginEdit, type Writer } from "./writer.js";

/** Canonical values in the order of some columns. Undefined leaves a column out. */
export type Values = readonly (Value | null | undefined)[];

export function inputOf(columns: readonly Column[], row: readonly unknown[]): Input {
  return Object.fromEntries(columns.map(({ name }, position) => [name, row[position]]));
}

/** Whether nothing needs to see each row by itself. A trigger could pass over one unseen. */
export function createsInBulk({ caller }: Writer, model: Model): boolean {
  const hasRule = caller.view.models.get(model.name)?.create?.where !== undefined;
  return !hasHooks(model) && !hasRule && !model.table.hasTriggers;
}

/**
 * Creates rows under the same checks as `createRow`, in as few statements as they allow. A failure does not
 * tell which row caused it: to learn that, undo the call and create the rows one by one.
 */
export async function createMany(
  writer: Writer,
  model: Model,
  columns: readonly Column[],
  rows: readonly Values[],
): Promise<void> {
  if (rows.length === 0) return;
  if (!createsInBulk(writer, model)) {
    for (const row of rows)
      await createRow(writer, { kind: "create", model, input: inputOf(columns, row) }, undefined);
    return;
  }
  const permission = beginEdit(writer, model, "create");
  const forbidden = columns.find(({ name }) => !permission.columns.has(name));
  if (forbidden) throw refusal("FORBIDDEN", "This field cannot be written.", [forbidden.name]);
  writer.watch?.reset(model);

  // Rows that give the same columns differ only in their values, so one draft speaks for them all.
  for (let start = 0; start < rows.length;) {
    const first = rows[start] ?? [];
    let end = start + 1;
    while (end < rows.length && leavesOutTheSame(rows[end] ?? [], first)) end++;
    const draft = new Draft(writer.caller, model, permission).give(inputOf(columns, first));
    refuseIfAny(draft.applyPresets().requireWhole().problems);
    const cells = encodeRows(draft, columns, rows.slice(start, end));
    await writer.transaction.insertMany(model, [...draft.values.keys()], cells);
    start = end;
  }
}

function leavesOutTheSame(row: Values, other: Values): boolean {
  for (let position = 0; position < row.length; position++) {
    if ((row[position] === undefined) !== (other[position] === undefined)) return false;
  }
  return true;
}

/** The checks of `Draft.set` for values that are parsed already, a column at a time. Presets repeat the draft's cell. */
function encodeRows(draft: Draft, columns: readonly Column[], rows: readonly Values[]): Cell[][] {
  const template = [...draft.values.values()].map(({ cell }) => cell);
  const encoded = rows.map(() => template.slice());
  for (const [place, column] of [...draft.values.keys()].entries()) {
    const position = columns.indexOf(column);
    if (position < 0) continue;
    const { type, nullable, name } = column;
    const storage = draft.dialect.storage(column);
    let index = 0;
    try {
      for (const cells of encoded) {
        const value = rows[index++]?.[position] ?? null;
        if (value === null && !nullable) throw refusal("REQUIRED", "A value is required.", [name]);
        cells[place] = value === null ? null : storage.encode(fitValue(type, value));
      }
    } catch (error) {
      throw error instanceof ValueError ? refusal("INVALID", error.message, [name]) : error;
    }
  }
  return encoded;
}
