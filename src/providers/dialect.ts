import type { Column } from "../catalog/model.js";
import type { ColumnInfo, ColumnPair, TableInfo } from "../catalog/table-info.js";
import { sql, type Cell, type Sql } from "../sql/sql.js";
import type { Value, ValueType } from "../values/value-type.js";
import type { KeyJoin, KeyTable, Ordering, Select, Statement } from "./statement.js";

type Limited = Select & { readonly limit: number };

/** Turns descriptions of selects into an engine's SQL, with whatever lets a deadline stop them. */
export interface SelectCompiler {
  /** A column of the table that has this alias. */
  reference(alias: Sql, column: ColumnInfo): Sql;
  /** For `Select.joins`. With `only`, rows of tables that inherit from `table` are left out. */
  leftJoin(table: TableInfo, alias: Sql, on: Sql, only: boolean): Sql;
  /** It may also stand in parentheses as a subquery. */
  select(select: Select): Statement;
  /** The rows of each range in turn, up to the limit. Each range is one scan of an index. */
  selectInTurn(
    select: Limited,
    ranges: readonly { readonly condition: Sql; readonly orderBy: readonly Ordering[] }[],
  ): Statement;
  /**
   * Applies the order, limit and offset to each key's rows, which are found through an index. A row is
   * `select.list` and then its key's position. Only the list may use `select.joins`.
   */
  selectPerKey(select: Limited & { readonly keys: KeyJoin }, maxRows: number): Statement;
  /**
   * The same in one pass over all matching rows, with or without keys. A row is `select.list`, its number
   * from 1, and last its key's position. `fromEnd` takes the last rows, last first.
   */
  selectNumbered(
    select: Limited,
    options: { readonly fromEnd: boolean; readonly maxRows: number },
  ): Statement;
}

/** The SQL that differs between engines. Every method is pure, and every condition binds tighter than `and`. */
export interface Dialect extends SelectCompiler {
  /** A named query as a parenthesised subquery. */
  subquery(query: Sql): Sql;
  /** For a column that `lacksCollation`: its reference, fit to be selected and to order rows by its bytes. */
  readonly uncollated?: (reference: Sql) => Sql;
  /** Memoized for each column. */
  storage(column: Column): Storage;
  /** A bound parameter of named SQL. */
  parameter(type: ValueType, value: Value | null): Sql;
  /**
   * Rows of raw cells, which were read from `columns`, as a table. Its text is the same for any number of rows.
   * `pairs` are given if the cells are for `link`.
   */
  keyTable(
    alias: Sql,
    columns: readonly Column[],
    keys: readonly (readonly Cell[])[],
    pairs?: readonly ColumnPair[],
  ): KeyTable;
  /** Whether a child's value refers to a parent's, as the database's own check of a foreign key would say. */
  link(pair: ColumnPair, search: LinkSearch): Sql;
  /**
   * Where `exists` with `link` would scan the children for each parent, a way to ask the same of one select of
   * them: what it lists, and the condition on it. `parents` and `children` are bare columns.
   */
  readonly anyChild?: (
    pairs: readonly ColumnPair[],
    parents: readonly Sql[],
    children: readonly Sql[],
  ) => { readonly list: readonly Sql[]; readonly among: (select: Sql) => Sql } | undefined;
  /** Whether a blob column keeps its bytes outside the row, so that `releaseBlobs` has work to do. */
  storesOutsideRow(column: Column): boolean;
  /** A blob cell's length in bytes, or NULL. It does not load the bytes. */
  blobLength(column: Column, reference: Sql): Sql;
  /** At most `size` bytes from the zero-based `offset`, as a cell that `bytes` reads. */
  blobSlice(column: Column, reference: Sql, offset: number, size: number): Sql;
  bytes(cell: NonNullable<Cell>): Uint8Array;
}

export interface LinkSearch {
  /** Whose rows are looked for, through an index if one serves. `cascade` is the children that a delete reaches. */
  readonly finds: "parent" | "child" | "cascade";
  /** That side's column, bare. */
  readonly found: Sql;
  /** The other side's column, bare, or with `isCell` a raw cell of it. */
  readonly given: Sql;
  readonly isCell: boolean;
}

export type Operators = Readonly<Record<"=" | "<" | "<=" | ">" | ">=", Sql>>;

export const standardOperators: Operators = {
  "=": sql`=`,
  "<": sql`<`,
  "<=": sql`<=`,
  ">": sql`>`,
  ">=": sql`>=`,
};

export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";

export type TextMatch = "contains" | "startsWith" | "endsWith" | "icontains" | "like" | "ilike";

/** An expression to select, and how to read its cell. `decode` throws a `ValueError` for a stray value. */
export interface Selected {
  readonly expression: Sql;
  readonly decode: (cell: NonNullable<Cell>) => Value;
  /** The engine enforces the type, so that no cell is stray. */
  readonly alwaysDecodes?: boolean;
}

/**
 * How one column's values are kept. `reference` is the column's quoted name, perhaps after an alias.
 * A raw cell is what selecting the bare reference gives.
 */
export interface Storage {
  select(reference: Sql): Selected;
  /** The cell that stores a value. Throws a `ValueError` if the engine would keep a different one. */
  encode(value: Value): NonNullable<Cell>;
  /** Binds an encoded cell for a write, or a raw cell to compare by `=` with the bare reference. */
  bind(cell: Cell): Sql;
  /** Present where `=` does not compare a raw cell with the bare reference as the column's index does. */
  readonly equalsCell?: (reference: Sql, cell: Sql) => Sql;
  /** Present where `is null` and `is not null` say something else than whether the column is NULL. */
  readonly isNull?: (reference: Sql, isNull: boolean) => Sql;
  /** Whether equal values may be stored as cells that the engine's foreign keys take for different. */
  readonly hasSpellings?: boolean;
  /** Compares by value. An operand that the column could not hold is no error, and is never rounded. */
  compare(reference: Sql, comparison: Comparison, operand: Value): Sql;
  /** `operands` is not empty. The text is the same for any number of them. */
  oneOf(reference: Sql, operands: readonly Value[]): Sql;
  /** For strings. In `like` and `ilike`, a backslash escapes the next character. */
  match(reference: Sql, match: TextMatch, operand: string): Sql;
  /** For lists: whether the column holds all, or any, of `items`. */
  holds(reference: Sql, quantity: "all" | "any", items: readonly Value[]): Sql;
  /** What to order by. It is NULL exactly when the column is, and is the bare reference wherever that is right. */
  sortKey(reference: Sql): Sql;
  /** Binds a cell that selecting `sortKey` gave, to compare with `sortKey`. */
  bindSortKey(cell: NonNullable<Cell>): Sql;
  /** What compares sort keys, if not `standardOperators`. */
  readonly operators?: Operators;
  /** A sum is exact: BigInt for integers, else the column's scalar. An average is a Float. */
  aggregate(reference: Sql, aggregate: "sum" | "avg" | "min" | "max"): Selected;
}
