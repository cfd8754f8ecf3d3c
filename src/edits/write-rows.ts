import type { Caller } from "../backend/caller.js";
import { canFindAgain } from "../catalog/can-find-again.js";
import type { Locator, Model } from "../catalog/model.js";
import type { WriteResult } from "../providers/session.js";
import type { Assignment, ColumnExpression, Write } from "../providers/statement.js";
import { locatorColumns, locatorCondition } from "../reads/locate.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection, type Row } from "../reads/selection.js";
import { allOf, type Condition } from "../sql/conditions.js";
import type { Draft } from "./draft.js";
import type { CreateManyEdit, Lock, Search, Written } from "./edit.js";
import { explain } from "./explain-violation.js";
import { writable } from "./lock-rows.js";
import type { EditPlan } from "./plan-edit.js";
import { refuseIfAny, skipped } from "./refusal.js";
import { spellDraft, spellRows, speltReferences } from "./spell-references.js";
import type { Writer } from "./writer.js";

export interface WriteOutcome extends Pick<WriteResult, "count" | "wroteElsewhere"> {
  /** Of the created or updated rows that the database gave back. Undefined if none were needed. */
  readonly locators?: readonly Locator[];
  readonly row?: Row;
  /** Of a row that was deleted without a lock. */
  readonly nodeId?: string;
}

/**
 * Runs the draft's statement: on the locked rows, or on those that it finds by the search itself, or with no
 * target as an insert. What the database refuses is thrown as a `Refusal` that names the fields.
 */
export async function writeRows(
  writer: Writer,
  draft: Draft,
  plan: EditPlan,
  target: Lock | Search | undefined,
): Promise<WriteOutcome> {
  const rows = target && targetCondition(writer.caller, draft, target);
  if (speltReferences(draft).length > 0) await spellDraft(writer, draft);
  try {
    if (!rows) return await insertRow(writer, draft, plan);
    const { outsideBlobs } = draft;
    if (outsideBlobs.length > 0) await writer.transaction.releaseBlobs(draft.model.table, outsideBlobs, rows);
    return await (draft.operation === "update" ? updateRows : deleteRows)(writer, draft, plan, rows);
  } catch (error) {
    throw await explain(writer, draft, rows, error);
  }
}

function targetCondition(caller: Caller, draft: Draft, target: Lock | Search): Condition {
  const { model, dialect } = draft;
  if (!("search" in target)) return allOf([target.condition, writable(caller, model, target.operation)]);
  const locators = target.rows.map(({ locator }) => locator);
  // Where other rows may share a locator, the search keeps the statement from them.
  const searched = canFindAgain(model) ? undefined : targetCondition(caller, draft, target.search);
  return allOf([locatorCondition(dialect, model, locators), searched, target.unchanged]);
}

async function insertRow(writer: Writer, draft: Draft, plan: EditPlan): Promise<WriteOutcome> {
  const { model } = draft;
  const { table } = model;
  const write = {
    verb: "insert",
    table,
    values: assignmentsOf(draft),
    standsAlone: plan.standsAlone,
  } as const;
  if (!plan.locates) return writer.transaction.write(write);
  // A role may insert rows that it may not read, and asking for one back would then fail the insert.
  const unreadable = await writer.transaction.unreadable(table);
  const needed = model.tieBreakers.length > 0 ? model.tieBreakers : [...model.columns.values()];
  if (unreadable.size > 0 && needed.some(({ info }) => unreadable.has(info.name))) {
    return { ...(await writer.transaction.write(write)), locators: [] };
  }
  return writeReturning(writer, model, write, plan);
}

async function updateRows(
  writer: Writer,
  draft: Draft,
  plan: EditPlan,
  rows: Condition,
): Promise<WriteOutcome> {
  const { model, dialect } = draft;
  const values = assignmentsOf(draft);
  let where = rows;
  if (draft.blob) {
    const { column, contents } = draft.blob;
    const result = await contents.store({ model, column, condition: rows, returning: locatorList(model) });
    if (values.length === 0 || result.count !== 1) return { ...result, locators: result.rows };
    // A row's address changes when it is written.
    if (model.tieBreakers.length > model.key.length && result.rows.length > 0) {
      where = locatorCondition(dialect, model, result.rows);
    }
  }
  return writeReturning(
    writer,
    model,
    { verb: "update", table: model.table, values, where: [where], standsAlone: plan.standsAlone },
    plan,
  );
}

async function deleteRows(
  { caller, transaction }: Writer,
  { model, dialect }: Draft,
  { strategy, standsAlone }: EditPlan,
  rows: Condition,
): Promise<WriteOutcome> {
  const write = { verb: "delete", table: model.table, where: [rows], standsAlone } as const;
  if (strategy === "locked") return transaction.write(write);
  // No lock has read the node id.
  const selection = new Selection(model, dialect, caller.view);
  const nodeIdOf = new RowSelection(selection).nodeId();
  const result = await transaction.write({ returning: selection.returning, ...write });
  return { nodeId: result.rows[0] && nodeIdOf(result.rows[0]), ...result };
}

/** Asks for the selection's cells, and after them the locator's if a later step may need it. */
async function writeReturning(
  { transaction }: Writer,
  model: Model,
  { verb, table, values, where, standsAlone }: Write,
  { strategy, returns }: EditPlan,
): Promise<WriteOutcome> {
  const cells = returns?.returning ?? [];
  const isRowEnough = strategy === "single" && cells.length > 0;
  const locator = locatorList(model);
  const returning = isRowEnough ? cells : [...cells, ...locator];
  const { count, rows, wroteElsewhere } = await transaction.write({
    verb,
    table,
    values,
    where,
    returning,
    standsAlone,
  });
  if (isRowEnough) return { count, wroteElsewhere, row: rows[0] };
  const locators = locator.length > 0 ? rows.map((row) => row.slice(cells.length)) : [];
  const row = returning.length === 0 && count > 0 ? [] : rows[0];
  return { count, wroteElsewhere, locators, row: returns && row };
}

const locatorLists = new WeakMap<Model, readonly ColumnExpression[]>();

function locatorList(model: Model): readonly ColumnExpression[] {
  let list = locatorLists.get(model);
  if (!list) {
    list = locatorColumns(model).map((column) => ({ column, express: (bare) => bare }));
    locatorLists.set(model, list);
  }
  return list;
}

function assignmentsOf({ dialect, values, defaults }: Draft): Assignment[] {
  const assignments: Assignment[] = defaults.map((column) => ({ column }));
  for (const [column, { cell }] of values)
    assignments.push({ column, value: dialect.storage(column).bind(cell) });
  return assignments;
}

/** A failure does not tell which row caused it. To learn that, undo the call and create the rows one by one. */
export async function insertInBulk(
  writer: Writer,
  draft: Draft,
  { model, columns, rows }: CreateManyEdit,
): Promise<Written> {
  refuseIfAny(draft.problems);
  writer.watch?.reset(model);
  const cells = draft.encodeRows(columns, rows);
  await spellRows(writer, draft, cells);
  const count = await writer.transaction
    .insertMany(model.table, [...draft.values.keys()], cells)
    .catch(async (error: unknown) => {
      throw await explain(writer, draft, undefined, error);
    });
  if (count < rows.length) throw skipped(model);
  return { model, count };
}
