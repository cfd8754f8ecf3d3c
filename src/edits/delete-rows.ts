import type { Column, Locator, Model } from "../catalog/model.js";
import { aliased, rootAlias } from "../reads/column-sql.js";
import { dialectOf, keyCondition } from "../reads/conditions.js";
import { locatorCondition } from "../reads/fetch-rows.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import { allOf } from "../sql/conditions.js";
import { sql, type Cell, type Sql } from "../sql/sql.js";
import { passedOver, requireNoMore } from "./after-write.js";
import { Draft } from "./draft.js";
import type { DeleteEdit, Written } from "./edit.js";
import { explain } from "./explain-violation.js";
import { validate } from "./hooks.js";
import { lockRow, writable, type LockedRow } from "./lock-rows.js";
import { needsOneStatement } from "./shortcut.js";
import { beginEdit, type Writer } from "./writer.js";

export async function deleteRow(writer: Writer, edit: DeleteEdit): Promise<Written> {
  const { model, expect } = edit;
  const draft = draftDelete(writer, model);
  const condition = keyCondition(draft.dialect, model.key, edit.key);
  if (!writer.watch && needsOneStatement(writer.caller, edit)) {
    const selection = new Selection(model, draft.dialect, writer.caller.view);
    const nodeId = new RowSelection(selection).nodeId();
    const allowed = allOf([condition, writable(writer, model, "delete")]);
    const [row] = await runDelete(writer, draft, allowed, selection.returning);
    if (row) return { model, count: 1, nodeId: nodeId(row) };
    // Nothing matched, and locking finds out why.
    await lockRow(writer, model, { operation: "delete", condition });
    throw passedOver(model);
  }
  const locked = await lockRow(writer, model, { operation: "delete", condition, expect });
  if ((await deleteLocked(writer, draft, [locked])) === 0) throw passedOver(model);
  return { model, count: 1, nodeId: locked.nodeId() };
}

export function draftDelete(writer: Writer, model: Model): Draft {
  return new Draft(writer.caller, model, beginEdit(writer, model, "delete"));
}

/** Validates each row, deletes them all in one statement, and gives their number. */
export async function deleteLocked(
  writer: Writer,
  draft: Draft,
  rows: readonly LockedRow[],
): Promise<number> {
  const { model, dialect } = draft;
  if (rows.length === 0) return 0;
  if (model.validateSet.length > 0)
    for (const row of rows) await validate(writer, "delete", draft, row.previous);
  const locators = rows.map(({ locator }) => locator);
  await writer.watch?.before(writer.transaction, model, "delete", locators);
  await releaseBlobs(writer, model, [...model.columns.values()], locators);
  const deleted = await runDelete(writer, draft, locatorCondition(dialect, model, locators));
  requireNoMore(model, deleted.length, rows.length);
  // Nothing tells which rows a trigger or a policy passed over.
  if (deleted.length < rows.length) writer.watch?.reset(model);
  else writer.watch?.after(model, "delete", locators);
  return deleted.length;
}

/** Lets the provider free what these cells keep outside their rows. */
export async function releaseBlobs(
  { caller, transaction }: Writer,
  model: Model,
  columns: readonly Column[],
  rows: readonly Locator[],
): Promise<void> {
  const dialect = dialectOf(caller, model);
  const outside = columns.filter((column) => column.type.kind === "Blob" && dialect.storesOutsideRow(column));
  if (outside.length > 0)
    await transaction.releaseBlobs(model, outside, locatorCondition(dialect, model, rows));
}

async function runDelete(
  writer: Writer,
  draft: Draft,
  rows: Sql,
  returning: Sql = sql`1`,
): Promise<Cell[][]> {
  try {
    return await writer.transaction.rows(
      sql`delete from ${aliased(draft.dialect, draft.model, rootAlias)} where ${rows} returning ${returning}`,
    );
  } catch (error) {
    throw await explain(writer, { operation: "delete", draft, rows }, error);
  }
}
