import type { Locator } from "../catalog/model.js";
import { aliased, columnName, rootAlias } from "../reads/column-sql.js";
import { keyCondition } from "../reads/conditions.js";
import { locatorCondition } from "../reads/fetch-rows.js";
import { allOf } from "../sql/conditions.js";
import { join, sql, type Cell, type Sql } from "../sql/sql.js";
import { locatorList, passedOver, requireNoMore, requireRuleHolds } from "./after-write.js";
import { releaseBlobs } from "./delete-rows.js";
import { Draft } from "./draft.js";
import type { UpdateEdit, Wanted, Written } from "./edit.js";
import { explain } from "./explain-violation.js";
import { hasHooks, validate } from "./hooks.js";
import { lockRow, writable, type LockedRow } from "./lock-rows.js";
import { refuseIfAny } from "./refusal.js";
import { needsOneStatement, returningOf } from "./shortcut.js";
import { beginEdit, type Writer } from "./writer.js";

export async function updateRow(writer: Writer, edit: UpdateEdit, wanted: Wanted): Promise<Written> {
  const { model, expect } = edit;
  const draft = draftUpdate(writer, edit);
  const condition = keyCondition(draft.dialect, model.key, edit.key);
  if (!writer.watch && needsOneStatement(writer.caller, edit) && draft.columns.length > 0) {
    refuseIfAny(draft.problems);
    const direct = returningOf(wanted);
    const allowed = allOf([condition, writable(writer, model, "update")]);
    const [row] = await runUpdate(writer, draft, allowed, direct ?? locatorList(model));
    if (row) return direct ? { model, count: 1, row } : { model, count: 1, locator: row };
    // Nothing matched, and locking finds out why.
    await lockRow(writer, model, { operation: "update", condition });
    throw passedOver(model);
  }
  const locked = await lockRow(writer, model, { operation: "update", condition, expect });
  const [locator] = await updateLocked(writer, draft, [locked]);
  if (!locator) throw passedOver(model);
  return { model, count: 1, locator };
}

export function draftUpdate(writer: Writer, edit: Pick<UpdateEdit, "model" | "set" | "toDefault">): Draft {
  const permission = beginEdit(writer, edit.model, "update");
  const draft = new Draft(writer.caller, edit.model, permission)
    .give(edit.set)
    .restoreDefaults(edit.toDefault);
  return draft.columns.length > 0 ? draft.applyPresets() : draft;
}

/** Validates each row, writes them all in one statement, and gives their new locators. */
export async function updateLocked(
  writer: Writer,
  draft: Draft,
  rows: readonly LockedRow[],
): Promise<readonly Locator[]> {
  const { transaction, watch } = writer;
  const { model, dialect } = draft;
  if (hasHooks(model)) for (const row of rows) await validate(writer, "update", draft, row.previous);
  refuseIfAny(draft.problems);
  const before = rows.map(({ locator }) => locator);
  if (rows.length === 0 || draft.columns.length === 0) return before;

  await watch?.before(transaction, model, "update", before);
  const condition = locatorCondition(dialect, model, before);
  const assigned = [...draft.values.keys(), ...draft.defaults];
  await releaseBlobs(writer, model, assigned, before);
  try {
    for (const [, blob] of draft.blobs) await blob.store(transaction, condition);
  } catch (error) {
    throw await explain(writer, { operation: "update", draft, rows: condition }, error);
  }
  const after =
    assigned.length === 0 ? before : await runUpdate(writer, draft, condition, locatorList(model));
  requireNoMore(model, after.length, rows.length);
  await requireRuleHolds(writer, model, "update", after);
  watch?.after(model, "update", after, draft.columns);
  return after;
}

async function runUpdate(writer: Writer, draft: Draft, rows: Sql, returning: Sql): Promise<Cell[][]> {
  const { dialect, model } = draft;
  const assignments = draft.defaults.map(
    (column) => sql`${columnName(column)} = ${dialect.defaultOf(column)}`,
  );
  for (const [column, { cell }] of draft.values) {
    assignments.push(sql`${columnName(column)} = ${dialect.storage(column).bind(cell)}`);
  }
  try {
    return await writer.transaction.rows(
      sql`update ${aliased(dialect, model, rootAlias)} set ${join(assignments)} where ${rows} returning ${returning}`,
    );
  } catch (error) {
    throw await explain(writer, { operation: "update", draft, rows }, error);
  }
}
