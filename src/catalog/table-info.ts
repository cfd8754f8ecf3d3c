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
  /** Every key's index, the primary key's too. Present only if one compares otherwise than its columns do. */
  readonly keyIndexes?: readonly KeyIndex[];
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

/** How a column, or an index or a constraint on it, tells values apart. */
export interface Equality {
  /** Its quoted name. Absent for the engine's default. */
  readonly collation?: string;
  /** Whether different texts may be equal, as when case is ignored. */
  readonly isLoose?: boolean;
  /** Where this is not the column's own equality: the SQL that follows the column's name to get it. */
  readonly comparedAs?: string;
  /** Replaces the column's, where the operators differ. */
  readonly native?: unknown;
}

export interface KeyIndex {
  readonly isPrimary: boolean;
  readonly columns: readonly string[];
  /** Paired with `columns`. Undefined where the index compares as the column does. */
  readonly equalities: readonly (Equality | undefined)[];
}

export interface ColumnInfo extends Equality {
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
  /** It can be read, but comparing it needs a collation that the engine does not have. */
  readonly lacksCollation?: boolean;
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
  /** Paired with `targetColumns`. Undefined where the constraint compares as that column does. */
  readonly equalities?: readonly (Equality | undefined)[];
  /** Set if it is declared on the table's partitions, and not on the table. Only `all` gives a relation. */
  readonly onPartitions?: "all" | "some";
  readonly onDelete: "refuse" | "cascade" | "set";
  readonly onUpdate: "refuse" | "cascade" | "set";
}

/** A column and the one that it refers to. The parent's equality and type decide which values match. */
export interface ColumnPair {
  /** With the equality that the constraint, or the unique key, gives it. */
  readonly parent: ColumnInfo;
  readonly child: ColumnInfo;
  /** Whether the database enforces the reference, and so converts the child's value by its own rules. */
  readonly isEnforced: boolean;
}

export type TableName = Pick<TableInfo, "schema" | "name">;

/** A key for maps of tables. */
export function tableId({ schema = "", name }: TableName): string {
  return `${schema}\0${name}`;
}
