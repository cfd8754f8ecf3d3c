import { empty, join, sql, type Cell, type Sql } from "./sql.js";

/** Some rows of one table, by their raw cells in some columns. */
export interface KeyList {
  /** In the database's names. */
  readonly columns: readonly string[];
  /** A function, as only a provider that fetches rows by key needs them. */
  readonly cells: () => readonly (readonly Cell[])[];
}

/** With `keys`, it holds for no rows but those. `allOf` keeps that knowledge, and any other use drops it. */
export type Condition = Sql & { readonly keys?: KeyList };

export function withKeys(condition: Sql, keys: KeyList): Condition {
  const keyed: Sql & { keys?: KeyList } = sql`${condition}`;
  keyed.keys = keys;
  return keyed;
}

export function keysOf(conditions: readonly (Condition | undefined)[]): KeyList | undefined {
  return conditions.find((condition) => condition?.keys)?.keys;
}

export const always: Sql = sql`1 = 1`;
export const never: Sql = sql`1 = 0`;

const and = sql` and `;
const or = sql` or `;

/** SQLite refuses an expression 1,000 levels deep, and a flat list is as deep as it is long. */
const longestRun = 50;

function combine(conditions: readonly Sql[], operator: Sql): Sql {
  const [first] = conditions;
  if (first && conditions.length === 1) return first;
  if (conditions.length <= longestRun) return sql`(${join(conditions, operator)})`;
  const middle = conditions.length >> 1;
  const halves = [conditions.slice(0, middle), conditions.slice(middle)];
  return combine(
    halves.map((half) => combine(half, operator)),
    operator,
  );
}

/** Each condition must bind at least as tightly as `and`. Absent ones are ignored. */
export function allOf(conditions: readonly (Condition | undefined)[]): Condition {
  const present = conditions.filter((condition) => condition !== undefined);
  if (present.length <= 1) return present[0] ?? always;
  const keys = keysOf(present);
  return keys ? withKeys(combine(present, and), keys) : combine(present, and);
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? never : combine(conditions, or);
}

/** A `where` clause with a leading space, or nothing when there is no condition. */
export function where(...conditions: readonly (Sql | undefined)[]): Sql {
  const condition = allOf(conditions);
  return condition === always ? empty : sql` where ${condition}`;
}
