import type { Column } from "../catalog/model.js";
import type { TableInfo, WriteVerb } from "../catalog/table-info.js";
import type { Condition, KeyList } from "../sql/conditions.js";
import { sql, type Cell, type Sql } from "../sql/sql.js";

// Statements as data. The core describes a select or a write, and each engine compiles it.

/** The alias of the table that a statement is about. */
export const rootAlias: Sql = sql`t`;

/** Selected by itself and with no condition, an engine may answer it without reading the rows. */
export const countAll: Sql = sql`count(*)`;

/** All must hold. Absent ones are ignored. */
export type Conditions = readonly (Condition | undefined)[];

export interface Select {
  readonly table: TableInfo;
  /** `rootAlias` by default. */
  readonly alias?: Sql;
  /** Leaves out the rows of tables that inherit from it. */
  readonly only?: boolean;
  /** For a named query: its SQL with the parameters bound, which stands in the table's place. */
  readonly query?: Sql;
  /** Gives the table's rows once for each of these keys that they are linked to. */
  readonly keys?: KeyJoin;
  readonly list: readonly Sql[];
  /** Made by `Dialect.leftJoin`. */
  readonly joins?: Sql;
  readonly where?: Conditions;
  readonly groupBy?: Sql;
  readonly orderBy?: readonly Ordering[];
  readonly limit?: number;
  readonly offset?: number;
  /** Set when the rows are just this stretch of the whole table, in its default order. */
  readonly page?: PageRange;
}

export interface KeyJoin {
  readonly table: KeyTable;
  readonly link: Condition;
}

export interface KeyTable {
  /** An item for `from`, with its alias. */
  readonly from: Sql;
  /** The index of a key in the list, from 0. */
  readonly position: Sql;
  /** One expression for each column, fit to compare by `=` with that column or one that refers to it. */
  readonly cells: readonly Sql[];
}

export interface Ordering {
  readonly expression: Sql;
  readonly descending: boolean;
  readonly nullable: boolean;
  readonly nullsFirst: boolean;
}

export interface PageRange {
  /** The sort keys of the cursor at which the scan starts. */
  readonly from?: readonly Cell[];
  readonly backward: boolean;
  readonly skip: number;
  readonly take: number;
}

export interface Write {
  readonly verb: WriteVerb;
  readonly table: TableInfo;
  /** For an insert or an update. */
  readonly values?: readonly Assignment[];
  /** For an update or a delete, on `rootAlias`. */
  readonly where?: Conditions;
  /** What to give back of each written row. */
  readonly returning?: readonly ColumnExpression[];
  /** It is its transaction's only write, and nothing after it can fail, so it may commit by itself. */
  readonly standsAlone?: boolean;
}

export interface Assignment {
  readonly column: Column;
  /** Absent for the column's default. */
  readonly value?: Sql;
}

/** An expression of one column, however the engine must name that column. */
export interface ColumnExpression {
  readonly column: Column;
  readonly express: (reference: Sql) => Sql;
}

/** SQL to run, with what it does. Without `intent` it is a provider's own bookkeeping, or a hook's SQL. */
export type Statement = Sql & { readonly intent?: Intent };

export interface Intent extends Pick<Write, "values" | "standsAlone"> {
  /** For logs and traces, as in `update album`. It holds no value. */
  readonly label: string;
  readonly table?: TableInfo;
  /** Absent if it only reads, and `unknown` for a named statement. */
  readonly writes?: WriteVerb | "unknown";
  /** Absent if it may read any row of the table. */
  readonly reads?: Reads;
}

/** Lets a provider that must first fetch a model's rows fetch only those that the statement needs. */
export type Reads =
  | { readonly kind: "count" }
  | { readonly kind: "keys"; readonly keys: KeyList }
  /** `overPage` is the statement for a table that holds nothing but the page. */
  | { readonly kind: "page"; readonly page: PageRange; readonly overPage: () => Sql };

export function withIntent(text: Sql, intent: Intent): Statement {
  // A copy, as the fragment may be shared.
  const statement: Sql & { intent?: Intent } = sql`${text}`;
  statement.intent = intent;
  return statement;
}

/** Lets the log say which statement an error came from. */
export function labelled(error: unknown, statement: Statement | undefined): unknown {
  const label = statement?.intent?.label;
  if (label !== undefined && error instanceof Error && !("statement" in error)) {
    Object.defineProperty(error, "statement", { value: label });
  }
  return error;
}
