import type { Config, ModelConfig, ValidateHook, ValidateSetHook } from "../config/config.js";
import type { Holder } from "../sets/holder.js";
import type { ValueSet } from "../sets/value-set.js";
import type { NamedSql } from "../sql/named-sql.js";
import type { Cell } from "../sql/sql.js";
import type { ValueType } from "../values/value-type.js";
import type { Ledger } from "./naming/claim.js";
import type { ColumnInfo, ColumnPair, ForeignKeyInfo, TableInfo } from "./table-info.js";

/** All that is served, under its GraphQL names. Read-only once built. */
export interface Catalog {
  /** By type name. */
  readonly models: ReadonlyMap<string, Model>;
  /** By mutation name. */
  readonly statements: ReadonlyMap<string, NamedStatement>;
  /** Renames and inferred types, one sentence each, to log once. */
  readonly notices: readonly string[];
  /** The settings that fix every inferred type and every chosen or clashing name. */
  readonly pins: Pick<Config, "names" | "models" | "queries">;
  /** Who has had which name since the start, for the next reload. */
  readonly ledger: Ledger;
}

export interface Model {
  /** The type name. */
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly kind: "table" | "view" | "query" | "source";
  /** For a named query, what describing it gave, under its configuration key. */
  readonly table: TableInfo;
  /** The root field that lists rows. For a named query, its configuration key. */
  readonly connectionName: string;
  /** The root field that finds a row by `key`. Present exactly when the model implements `Node`. */
  readonly rowName?: string;
  /** The subscription field. */
  readonly changesName: string;
  /** By field name, in the table's order, without excluded columns. */
  readonly columns: ReadonlyMap<string, Column>;
  /** Empty when there is none. */
  readonly key: readonly Column[];
  /** What makes an order total: the key, then the row address if the key is absent or may hold NULL. */
  readonly tieBreakers: readonly Column[];
  /** Orders rows that share `tieBreakers` because they are in different tables of one inheritance tree. */
  readonly subtableAddress: readonly Column[];
  readonly uniqueKeys: readonly UniqueKey[];
  /** By field name. */
  readonly relations: ReadonlyMap<string, Relation>;
  /** Update and delete need a key. Views and queries allow nothing. */
  readonly allows: TableInfo["allows"];
  /** The columns' holders. */
  readonly row: ValueSet;
  readonly validateSet: readonly ValidateSetHook[];
  readonly query?: ParameterizedSql;
  readonly layout?: ModelConfig["layout"];
}

/** The raw cells of a model's `tieBreakers`, which find one row again. An edit's may go on to name a subtable. */
export type Locator = readonly Cell[];

export interface Column {
  /** The field name. */
  readonly name: string;
  readonly info: ColumnInfo;
  /** After configuration and naming. Bytes are `Binary` in any key or relation, and `Blob` elsewhere. */
  readonly type: ValueType;
  readonly nullable: boolean;
  /** Title, description, default, read-only and the other hints, and the column's own checks. */
  readonly holder: Holder;
  readonly validate?: ValidateHook;
}

interface UniqueKey {
  /** The root field that finds a row by these columns. */
  readonly fieldName: string;
  readonly columns: readonly Column[];
}

export interface Relation {
  /** The field name. */
  readonly name: string;
  /** `parent` follows a foreign key, `children` is its reverse, and `child` the reverse of a unique one. */
  readonly kind: "parent" | "children" | "child";
  readonly target: Model;
  /** This model's columns, paired with `targetColumns`. */
  readonly columns: readonly Column[];
  readonly targetColumns: readonly Column[];
  /** The same columns as the database compares them, which is the same in both directions. */
  readonly pairs: readonly ColumnPair[];
  /** Which side of `pairs` the target is on. */
  readonly finds: "parent" | "child";
  /** Absent for a relation that only the configuration declares. */
  readonly foreignKey?: ForeignKeyInfo;
  /** The input type of rows created through this relation; on `children` and `child` only. */
  readonly createInputName?: string;
}

export interface ParameterizedSql {
  readonly sql: NamedSql;
  /** One holder for each parameter. */
  readonly params: ValueSet;
  /** The input type of `params`. */
  readonly paramsTypeName: string;
  readonly validateSet: readonly ValidateSetHook[];
}

export interface NamedStatement extends ParameterizedSql {
  readonly name: string;
  readonly description?: string;
}
