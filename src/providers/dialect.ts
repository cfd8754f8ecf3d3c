import type { Column, Model } from "../catalog/model.js";
import type { Cell, Sql } from "../sql/sql.js";
import type { Value, ValueType } from "../values/value-type.js";

/** The SQL that differs between engines. Every method is pure, and every condition binds tighter than `and`. */
export interface Dialect {
  /** A table's or a view's name, for `from`, `insert into`, `update` and `delete from`. */
  source(model: Model): Sql;
  /** A named query as a parenthesised subquery. */
  subquery(query: Sql): Sql;
  /** Memoized for each column. */
  storage(column: Column): Storage;
  /** A bound parameter of named SQL. */
  parameter(type: ValueType, value: Value | null): Sql;
  /** An always-true condition that lets a deadline stop a scan of `alias`, on an engine that needs one. */
  interruption(model: Model, alias: Sql): Sql | undefined;
  /** `limit … offset …`, with a leading space. */
  limit(count: number, offset: number): Sql;
  /** Rows of raw cells, which were read from `columns`, as a table. Its text is the same for any number of rows. */
  keyTable(alias: Sql, columns: readonly Column[], keys: readonly (readonly Cell[])[]): KeyTable;
  /**
   * One statement that gives, for each key, a page found through the index on the foreign key. Its columns
   * are `query.select` and then `keys.position`. The rows of one key come in `query.orderBy`'s order.
   */
  pagePerKey(query: PagePerKey): Sql;
  /** Ends a select, with a leading space, so that it locks the rows of `alias` until the transaction ends. */
  lock(alias: Sql): Sql;
  /** The expression that `update … set column =` takes to restore the default. */
  defaultOf(column: Column): Sql;
  /** Whether a blob column keeps its bytes outside the row, so that `releaseBlobs` has work to do. */
  storesOutsideRow(column: Column): boolean;
  /** A blob cell's length in bytes, or NULL. It does not load the bytes. */
  blobLength(column: Column, reference: Sql): Sql;
  /** At most `size` bytes from the zero-based `offset`, as a cell that `bytes` reads. */
  blobSlice(column: Column, reference: Sql, offset: number, size: number): Sql;
  bytes(cell: NonNullable<Cell>): Uint8Array;
  /** On a provider that must fetch a model's rows before it runs a statement. Without a hint it fetches all. */
  readonly hints?: Hints;
}

export interface Hints {
  /** `condition`, marked so that the statement sees no rows but those of these raw cells. Never negate it. */
  keys(condition: Sql, columns: readonly Column[], keys: readonly (readonly Cell[])[]): Sql;
  /** As `limit`, for a statement that has no filter and the default order. */
  page(range: PageRange): Sql;
}

export interface PageRange {
  /** The sort keys of the cursor at which the scan starts. */
  readonly from?: readonly Cell[];
  readonly backward: boolean;
  readonly skip: number;
  readonly take: number;
}

export interface KeyTable {
  /** An item for `from`, with its alias. */
  readonly from: Sql;
  /** The index of a key in the list, from 0. */
  readonly position: Sql;
  /** One expression for each column, fit to compare by `=` with that column or one that refers to it. */
  readonly cells: readonly Sql[];
}

interface PagePerKey {
  readonly keys: KeyTable;
  /** A table whose `tieBreakers` is not empty. */
  readonly model: Model;
  /** The name by which the other fragments know the model. */
  readonly alias: Sql;
  /** A select list without column names. */
  readonly select: Sql;
  /** Left joins that `select` needs, with a leading space. The other fragments do not need them. */
  readonly joins: Sql;
  /** Includes the link to `keys.cells`. */
  readonly condition: Sql;
  /** Without the words `order by`. */
  readonly orderBy: Sql;
  readonly limit: Sql;
  /** The most rows in all. */
  readonly maxRows: number;
}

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
  /** A sum is exact: BigInt for integers, else the column's scalar. An average is a Float. */
  aggregate(reference: Sql, aggregate: "sum" | "avg" | "min" | "max"): Selected;
}
