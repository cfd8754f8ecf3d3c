import { anyOf } from "../../../sql/conditions.js";
import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { Comparison } from "../../dialect.js";
import type { Stored } from "./codec.js";
import type { DateHabit } from "./date-habit.js";
import { dayMs, inUnit, millisecondsOf, momentAt, type Moment, type Unit } from "./moment.js";

const units: readonly Unit[] = ["julian", "seconds", "milliseconds"];

const between = (reference: Sql, low: Stored, high: Stored): Sql =>
  sql`${reference} between ${bind(low)} and ${bind(high)}`;

function dayAt(milliseconds: number): string | undefined {
  const day = momentAt(milliseconds)?.day;
  return day?.length === 10 ? day : undefined;
}

/** Adds conditions to `exact` that can use an index: for each spelling, a range that holds every possible match. */
export function narrowAnySpelling(reference: Sql, comparison: Comparison, moment: Moment, exact: Sql): Sql {
  const at = millisecondsOf(moment);
  const low = comparison.startsWith("<") ? -Infinity : at - 1000;
  const high = comparison.startsWith(">") ? Infinity : at + 2000;
  const ranges = [
    // An offset moves a text by a day at most.
    between(reference, dayAt(low - dayMs) ?? "", dayAt(high + 2 * dayMs) ?? "~"),
    // Signed years.
    between(reference, "+", "."),
    ...units.map((unit) => between(reference, inUnit(low, unit), inUnit(high, unit))),
  ];
  return sql`(${anyOf(ranges)} and ${exact})`;
}

function sameSecond(moment: Moment, { spelling }: DateHabit): [Stored, Stored] {
  if (spelling.unit) {
    const at = millisecondsOf(moment);
    return [inUnit(at - 1000, spelling.unit), inUnit(at + 2000, spelling.unit)];
  }
  const prefix = spelling.separator ? moment.day + spelling.separator + moment.time : moment.day;
  return [prefix, `${prefix}~`];
}

/** For a column whose cells sort as their values do. Only cells in the operand's own second need the `exact` test. */
export function narrowOrdered(
  reference: Sql,
  comparison: Comparison,
  moment: Moment,
  exact: Sql,
  habit: DateHabit,
): Sql {
  const [low, high] = sameSecond(moment, habit);
  if (comparison === "=") return sql`(${between(reference, low, high)} and ${exact})`;
  return comparison.startsWith("<")
    ? sql`(${reference} <= ${bind(high)} and (${reference} < ${bind(low)} or ${exact}))`
    : sql`(${reference} >= ${bind(low)} and (${reference} > ${bind(high)} or ${exact}))`;
}
