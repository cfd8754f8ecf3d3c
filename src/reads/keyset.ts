import { standardOperators } from "../providers/dialect.js";
import { allOf, anyOf } from "../sql/conditions.js";
import { sql, type Cell, type Sql } from "../sql/sql.js";
import type { SortTerm } from "./order.js";

/** A stretch of an order that one scan of an index can give. */
export interface Range {
  readonly condition: Sql;
  /** What is left of the order there: terms that the condition fixes are gone. */
  readonly orderBy: readonly SortTerm[];
}

/**
 * The rows that come after `cells`, as ranges that do not overlap and that follow each other in the
 * order. The `or` of them all would be a scan of the whole table.
 */
export function rangesAfter(terms: readonly SortTerm[], cells: readonly Cell[]): Range[] {
  const [term, ...later] = terms;
  if (!term || cells.length === 0) return [];
  const [cell = null, ...laterCells] = cells;
  const { expression } = term;
  const bound = cell === null ? undefined : term.storage.bindSortKey(cell);
  const { operators = standardOperators } = term.storage;
  const equal = bound ? sql`${expression} ${operators["="]} ${bound}` : sql`${expression} is null`;
  const inner = rangesAfter(later, laterCells);
  // Beyond a few terms the ranges are joined, or their text would grow with the square of the order's length.
  const tied = (inner.length > 4 ? [{ condition: anyRange(inner), orderBy: later }] : inner).map((range) => ({
    ...range,
    condition: allOf([equal, range.condition]),
  }));
  const { nulls, values } = split(term, later);
  if (!bound) return term.nullsFirst ? [...tied, values] : tied;
  const beyond = {
    ...values,
    condition: sql`${expression} ${operators[term.descending ? "<" : ">"]} ${bound}`,
  };
  return term.nullable && !term.nullsFirst ? [...tied, beyond, nulls] : [...tied, beyond];
}

/** All rows, with the NULLs of the first term apart: an index keeps them at one end, which may be the wrong one. */
export function allRanges([term, ...later]: readonly SortTerm[]): Range[] {
  if (!term?.nullable) return [];
  const { nulls, values } = split(term, later);
  return term.nullsFirst ? [nulls, values] : [values, nulls];
}

export function anyRange(ranges: readonly Range[]): Sql {
  return anyOf(ranges.map(({ condition }) => condition));
}

function split(term: SortTerm, later: readonly SortTerm[]): { nulls: Range; values: Range } {
  return {
    nulls: { condition: sql`${term.expression} is null`, orderBy: later },
    values: {
      condition: sql`${term.expression} is not null`,
      orderBy: [{ ...term, nullable: false }, ...later],
    },
  };
}
