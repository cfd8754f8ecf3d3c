import { mayRead, type Operation } from "../access/role-view.js";
import type { Caller } from "../backend/caller.js";
import { hasUniqueKey } from "../catalog/can-find-again.js";
import { asKey } from "../catalog/key-equality.js";
import type { Column, Model } from "../catalog/model.js";
import { limitExceeded } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { WriteResult } from "../providers/session.js";
import { dialectOf, filterCondition, ruleCondition } from "../reads/conditions.js";
import { keyCondition, locatorColumns, locatorReferences } from "../reads/locate.js";
import { RowSelection } from "../reads/row-selection.js";
import { selectVisible, visibleRows } from "../reads/select.js";
import { Selection } from "../reads/selection.js";
import { allOf, always } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";
import { fitOrKeep, parseValue } from "../values/codecs.js";
import type { Value } from "../values/value-type.js";
import { selectDifferences } from "./compare-values.js";
import type { Draft } from "./draft.js";
import {
  isForOneRow,
  type CreateManyEdit,
  type Input,
  type Lock,
  type LockedRow,
  type RunnableEdit,
  type Search,
} from "./edit.js";
import { explainLock } from "./explain-violation.js";
import { hasHooks, selectPrevious } from "./hooks.js";
import { Refusal, refusal, refuseIfAny, skipped, tooMany } from "./refusal.js";
import type { Writer } from "./writer.js";

/** Undefined for a create. */
export function searchOf(caller: Caller, edit: Exclude<RunnableEdit, CreateManyEdit>): Search | undefined {
  const { model } = edit;
  switch (edit.kind) {
    case "create":
      return undefined;
    case "locked":
      return edit.lock.search;
    case "update":
    case "delete": {
      const condition = keyCondition(dialectOf(caller, model), asKey(model.table, model.key), edit.key);
      return { operation: edit.kind, condition, finds: "one", expect: edit.expect };
    }
    case "updateWhere":
    case "deleteWhere": {
      const { atMost } = edit;
      if (atMost < 0)
        throw new RowgateError("BAD_INPUT", "In atMost: expected zero or a positive whole number.");
      const condition = filterCondition(caller, model, edit.where, { strict: true }) ?? always;
      return { operation: edit.kind === "updateWhere" ? "update" : "delete", condition, finds: { atMost } };
    }
  }
}

/** The rule that says which rows an edit can see. A role that may not read the model sees what it may write. */
export function sightOf({ view }: Caller, model: Model, operation: Operation): Operation {
  return view.models.get(model.name)?.read ? "read" : operation;
}

/** The rows that the caller can see and may also change by `operation`. */
export function writable(caller: Caller, model: Model, operation: Search["operation"]): Sql {
  return allOf([
    ruleCondition(caller, model, sightOf(caller, model, operation)),
    ruleCondition(caller, model, operation),
  ]);
}

/** Locks the rows that a search finds. It refuses if they are too few or too many, or not as expected. */
export async function lockRows(writer: Writer, model: Model, search: Search): Promise<Lock> {
  const { caller, transaction } = writer;
  const { operation, condition } = search;
  const dialect = dialectOf(caller, model);
  const selection = new Selection(model, dialect, caller.view);
  const fields = new RowSelection(selection);
  const locatorOf = fields.rawCells(locatorColumns(model));
  const nodeIdOf = fields.nodeId();
  const conflictsOf = selectDifferences(fields, expectedValues(caller, model, search.expect ?? {}));
  const valuesOf = fields.record(search.columns ?? []);
  const previousOf = hasHooks(model)
    ? selectPrevious(fields, await transaction.unreadable(model.table))
    : undefined;
  const rule = ruleCondition(caller, model, operation);
  const parts = {
    list: [selection.list({}), sql`case when ${rule ?? always} then 1 else 0 end`],
    where: [condition, isForOneRow(search) ? undefined : rule],
    limit: limitOf(caller, search),
  };
  const select = visibleRows(caller, model, parts, sightOf(caller, model, operation));
  const key = locatorReferences(dialect, model);
  const { rows, unchanged, mayOmit } = await transaction
    .lock(select, operation, key)
    .catch((error: unknown) => {
      throw explainLock(caller, model, error);
    });

  if (rows.length === 0 && search.finds === "one") throw await refusalForMissingRow(writer, model, search);
  // A second row with the key counts, even if a policy protects it.
  const mayShareKey = mayOmit && rows.length === 1 && isForOneRow(search) && !hasUniqueKey(model);
  refuseSurplus(caller, model, search, mayShareKey ? await countVisible(writer, model, search) : rows.length);
  const locked: LockedRow[] = [];
  for (const row of rows) {
    if (Number(row[selection.width]) !== 1)
      throw refusal("FORBIDDEN", `You may not ${operation} this ${model.name}.`);
    const conflicts = conflictsOf(row);
    if (conflicts.length > 0) {
      throw refusal(
        "CONFLICT",
        "The row has changed since it was read. Read it again, then retry.",
        conflicts,
      );
    }
    const { values, previous } = previousOf
      ? await previousOf(row)
      : { values: valuesOf(row), previous: undefined };
    locked.push({ locator: locatorOf(row), nodeId: () => nodeIdOf(row), values, previous });
  }
  return { search, rows: locked, unchanged, mayOmit };
}

/** Bad values are reported before a missing or changed row, as they are by a plan that takes no lock. */
export async function lockFor(writer: Writer, draft: Draft, search: Search): Promise<Lock> {
  try {
    return await lockRows(writer, draft.model, search);
  } catch (error) {
    if (error instanceof Refusal) refuseIfAny(draft.problems);
    throw error;
  }
}

/** Of rows that could not be locked, those that a write missed because somebody else had just changed them. */
export async function findChangedRows(
  writer: Writer,
  model: Model,
  { search, rows, unchanged }: Lock,
  { count, wroteElsewhere }: Omit<WriteResult, "rows">,
): Promise<Lock | undefined> {
  // A trigger that wrote may have changed the rows itself.
  if (!unchanged || count >= rows.length || (await wroteElsewhere())) return undefined;
  let { finds } = search;
  if (finds === "one") finds = "oneOrNone";
  else if (typeof finds === "object") finds = { atMost: finds.atMost - count };
  const condition = allOf([search.condition, sql`not (${unchanged})`]);
  const lock = await lockRows(writer, model, { ...search, condition, finds });
  return lock.rows.length > 0 ? lock : undefined;
}

/** One row more than is allowed shows that there are too many. */
function limitOf({ backend }: Caller, { finds }: Search): number | undefined {
  if (typeof finds === "object") return Math.min(finds.atMost, backend.limits.maxRows) + 1;
  return finds === "all" ? undefined : 2;
}

function refuseSurplus(
  { backend: { limits } }: Caller,
  model: Model,
  { finds }: Search,
  count: number,
): void {
  if (typeof finds === "string") {
    if (finds !== "all" && count > 1) throw tooMany(model);
  } else if (count > finds.atMost) {
    throw refusal("TOO_MANY", `More than ${finds.atMost} rows match. Narrow the filter, or raise atMost.`);
  } else if (count > limits.maxRows) {
    throw limitExceeded(limits, "maxRows", "Too many rows match to edit at once");
  }
}

/** How many rows the role can see of those that a search is for, whether or not it may change them. */
export async function countVisible(
  { caller, transaction }: Writer,
  model: Model,
  search: Search,
): Promise<number> {
  const parts = { list: [sql`1`], where: [search.condition], limit: limitOf(caller, search) };
  const sight = sightOf(caller, model, search.operation);
  return (await transaction.rows(selectVisible(caller, model, parts, sight))).length;
}

/** Why the database gave no row to change: there is none to see, or it keeps this edit from those there are. */
export async function refusalForMissingRow(writer: Writer, model: Model, search: Search): Promise<Refusal> {
  const count = await countVisible(writer, model, search);
  if (count === 0) return refusal("NOT_FOUND", `No ${model.name} has this key. It may have been deleted.`);
  return count > 1 ? tooMany(model) : skipped(model);
}

function expectedValues({ view }: Caller, model: Model, expect: Input): Map<Column, Value | null> {
  const values = new Map<Column, Value | null>();
  for (const [name, wire] of Object.entries(expect)) {
    if (wire === undefined) continue;
    const column = model.columns.get(name);
    // Otherwise a client could guess at a hidden value, and learn it from the answer.
    if (!column || !mayRead(view.models.get(model.name), [column])) {
      throw refusal("FORBIDDEN", "Only a field that you may read can be expected.", [name]);
    }
    values.set(column, wire === null ? null : fitOrKeep(column.type, parseValue(column.type, wire)));
  }
  return values;
}
