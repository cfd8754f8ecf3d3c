import type { Locator, Model } from "../catalog/model.js";
import { aliased, columnName, rootAlias } from "../reads/column-sql.js";
import { dialectOf, ruleCondition } from "../reads/conditions.js";
import { locatorCondition } from "../reads/fetch-rows.js";
import { where } from "../sql/conditions.js";
import { join, sql, type Sql } from "../sql/sql.js";
import { refusal } from "./refusal.js";
import type { Writer } from "./writer.js";

/** The `returning` list that gives a row's locator. */
export function locatorList(model: Model): Sql {
  return model.tieBreakers.length > 0 ? join(model.tieBreakers.map(columnName)) : sql`1`;
}

/** A rule must hold after a write too, or a role could hand a row to somebody else. */
export async function requireRuleHolds(
  { caller, transaction }: Writer,
  model: Model,
  operation: "create" | "update",
  rows: readonly Locator[],
): Promise<void> {
  const rule = ruleCondition(caller, model, operation);
  if (!rule || rows.length === 0) return;
  if (model.tieBreakers.length > 0) {
    const dialect = dialectOf(caller, model);
    const filter = where(locatorCondition(dialect, model, rows), rule);
    const [counted] = await transaction.rows(
      sql`select count(*) from ${aliased(dialect, model, rootAlias)}${filter}`,
    );
    if (Number(counted?.[0]) === rows.length) return;
  }
  throw refusal(
    "FORBIDDEN",
    `You may not ${operation} a row of ${model.name} so that it holds these values.`,
  );
}

/** A policy or a trigger can make a statement change nothing, with no error. */
export function passedOver(model: Model): Error {
  return refusal("FORBIDDEN", `The database passed over this ${model.name}, by a policy or a trigger.`);
}

/** A configured key need not be unique, and must not let an edit reach further than was checked. */
export function requireNoMore(model: Model, changed: number, locked: number): void {
  if (changed > locked) throw refusal("TOO_MANY", `More than one ${model.name} has the same key.`);
}
