import { bind, join, sql, type Cell, type Sql } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value } from "../../../values/value-type.js";
import type { Comparison, Storage } from "../../dialect.js";
import { isAmong } from "../values/cell-lists.js";

export type Stored = NonNullable<Cell>;

export interface Comparer extends Pick<Storage, "compare" | "oneOf"> {
  /** Present when SQLite's own order of the cells is not that of the values. NULL for a stray value. */
  readonly key?: (reference: Sql) => Sql;
}

/** The part of a `Storage` that depends on the column's type. */
export interface Codec extends Comparer {
  readonly decode: (cell: Stored) => Value;
  readonly encode: (value: Value) => Stored;
  /** Converts the sort key in an older cursor to the form that the column is sorted by now. */
  readonly renewSortKey?: (cell: Stored) => Stored;
}

export const operators: Readonly<Record<Comparison, Sql>> = {
  "=": sql`=`,
  "<>": sql`<>`,
  "<": sql`<`,
  "<=": sql`<=`,
  ">": sql`>`,
  ">=": sql`>=`,
};

/** Compares the column itself, so that an index can be used. `equalCells` lists every way to store a value. */
export function byCell(cellOf: (value: Value) => Stored, equalCells?: (value: Value) => Stored[]): Comparer {
  return {
    compare(reference, comparison, operand) {
      if (!equalCells || (comparison !== "=" && comparison !== "<>")) {
        return sql`${reference} ${operators[comparison]} ${bind(cellOf(operand))}`;
      }
      const cells = equalCells(operand);
      // An empty list would be false even for NULL, which must stay unknown.
      const equal =
        cells.length === 0
          ? sql`${reference} <> ${reference}`
          : sql`${reference} in (${join(cells.map(bind))})`;
      return comparison === "=" ? equal : sql`not (${equal})`;
    },
    oneOf: (reference, operands) =>
      isAmong(reference, equalCells ? operands.flatMap(equalCells) : operands.map(cellOf)),
  };
}

/** Compares a key that is computed for each row. */
export function byKey(key: (reference: Sql) => Sql, keyOf: (value: Value) => Cell): Required<Comparer> {
  return {
    key,
    compare: (reference, comparison, operand) =>
      sql`${key(reference)} ${operators[comparison]} ${bind(keyOf(operand))}`,
    oneOf: (reference, operands) => isAmong(key(reference), operands.map(keyOf)),
  };
}

const storageClasses: Partial<Record<string, string>> = {
  string: "text",
  number: "real number",
  bigint: "integer",
};

/**
 * The error for a cell that does not fit its column's type. It omits the value, since the message may reach a
 * log.
 */
export function stray(cell: Stored, expected: string): ValueError {
  return new ValueError(`The stored ${storageClasses[typeof cell] ?? "blob"} is not ${expected}.`);
}
