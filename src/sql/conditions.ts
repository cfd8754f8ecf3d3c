import { empty, join, sql, type Sql } from "./sql.js";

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

/** Each condition must bind at least as tightly as `and`. Absent ones are passed over. */
export function allOf(conditions: readonly (Sql | undefined)[]): Sql {
  const present = conditions.filter((condition) => condition !== undefined);
  return present.length === 0 ? always : combine(present, and);
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? never : combine(conditions, or);
}

/** A `where` clause with a leading space, or nothing when there is no condition. */
export function where(...conditions: readonly (Sql | undefined)[]): Sql {
  const condition = allOf(conditions);
  return condition === always ? empty : sql` where ${condition}`;
}
