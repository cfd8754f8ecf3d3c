import type { Operation } from "../access/role-view.js";
import type { Caller } from "../backend/caller.js";
import type { Model, Relation } from "../catalog/model.js";
import type { Select, Statement } from "../providers/statement.js";
import { allOf } from "../sql/conditions.js";
import type { Sql } from "../sql/sql.js";
import { dialectOf, ruleCondition } from "./conditions.js";
import { relationLink, skipsSubtables } from "./links.js";

type Parts = Omit<Select, "table">;

/**
 * Describes a select of the rows that the caller's rule lets it see. Every select on a caller's behalf starts
 * here, and the dialect that compiles it adds the deadline check.
 */
export function visibleRows<Given extends Parts>(
  caller: Caller,
  model: Model,
  parts: Given,
  operation: Operation = "read",
): Given & Select {
  const rule = ruleCondition(caller, model, operation);
  const where = rule ? [...(parts.where ?? []), rule] : parts.where;
  // Not by spreading: on Node 20, that and a new key make a new hidden class on every call.
  return Object.assign({ table: model.table }, parts, { where });
}

export function selectVisible(caller: Caller, model: Model, parts: Parts, operation?: Operation): Statement {
  return dialectOf(caller, model).select(visibleRows(caller, model, parts, operation));
}

/** Joins a to-one relation of the table under `from`, so that a row which the caller may not read is absent. */
export function joinVisible(caller: Caller, relation: Relation, from: Sql, alias: Sql): Sql {
  const { target } = relation;
  const dialect = dialectOf(caller, target);
  const on = allOf([
    relationLink(dialect, relation, from, alias),
    ruleCondition(caller, target, "read", alias),
  ]);
  return dialect.leftJoin(target.table, alias, on, skipsSubtables(relation));
}
