import type { Value, ValueType } from "../values/value-type.js";

/** What a provider finds in a database, in the database's own names. */
export interface Introspection {
  readonly tables: readonly TableInfo[];
  /** One sentence for each object that cannot be served, and for each setting that the user should know of. */
  readonly warnings: readonly string[];
}

export type WriteVerb = "insert" | "update" | "delete";

export interface TableInfo {
  /** Absent on an engine that has no schemas. */
  readonly schema?: string;
  readonly name: string;
  readonly kind: "table" | "view";
  readonly comment?: string;
  readonly columns: readonly ColumnInfo[];
  /** Empty when there is none. */
  readonly primaryKey: readonly string[];
  /** Unique constraints and indexes that are whole and on plain columns, without the primary key. */
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKeyInfo[];
  /** The plain leading columns of each whole index that keeps rows in order, the primary key's too. */
  readonly indexes: readonly (readonly string[])[];
  /** The engine's own row address. It orders rows where the key is absent or may hold NULL. Never served. */
  readonly rowAddress?: ColumnInfo;
  /**
   * Present if other tables inherit from this one, so that rows may share a key. It holds what tells such rows
   * apart, where that may be read: their table, and then their place in it if keys may repeat there too.
   */
  readonly subtableAddress?: readonly ColumnInfo[];
  /** The writes that fire a trigger or a rule which may skip the row, or write to it or to others. */
  readonly triggeredBy: readonly WriteVerb[];
  /** The writes that fire a trigger which only sets columns of the row before it is stored. */
  readonly adjustedBy?: readonly WriteVerb[];
  /** Rows may be inserted and never read. Such a table has no keys. */
  readonly insertOnly?: boolean;
  /** What the engine, and the connecting user's grants, allow. */
  readonly allows: { readonly create: boolean; readonly update: boolean; readonly delete: boolean };
  /** How a source itself can be read. A table can be read in every way. */
  readonly readAccess?: readonly ("RANDOM" | "CURSOR_FORWARD" | "CURSOR_BACKWARD")[];
  /** The provider's own notes on the table. Plain data. */
  readonly native?: unknown;
}

export interface ColumnInfo {
  readonly name: string;
  /** An enum carries the database's name and labels here; the catalog gives them their GraphQL names. */
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly comment?: string;
  /** Present if a create may leave the column out and get something other than NULL. `value` is set for a constant. */
  readonly default?: { readonly value?: Value };
  /** Computed, or an identity that is generated always. */
  readonly generated: boolean;
  /** Generated, but not computed: a load may give it values, so that rows keep their keys. */
  readonly alwaysIdentity?: boolean;
  /** Whether the type or the nullability came from the data and not from the declaration. */
  readonly inferred?: boolean;
  /** The declared type and nullability as text, where they may be inferred. A reload infers anew only if it changed. */
  readonly declaration?: string;
  /** The provider's own notes on how the column is stored. Plain data. */
  readonly native: unknown;
}

export interface ForeignKeyInfo {
  readonly name?: string;
  readonly columns: readonly string[];
  readonly target: { readonly schema?: string; readonly name: string };
  /** Paired with `columns`, and spelt as the target spells them. */
  readonly targetColumns: readonly string[];
  readonly onDelete: "refuse" | "cascade" | "set";
  readonly onUpdate: "refuse" | "cascade" | "set";
}

export type TableName = Pick<TableInfo, "schema" | "name">;

/** A key for maps of tables. */
export function tableId({ schema = "", name }: TableName): string {
  return `${schema}\0${name}`;
}
