import type { Column, Locator, Model } from "../catalog/model.js";
import type { HookValues } from "../config/config.js";
import type { Row, Selection } from "../reads/selection.js";
import type { Condition } from "../sql/conditions.js";
import type { Sql } from "../sql/sql.js";
import type { Value } from "../values/value-type.js";

/** Wire values by field name. */
export type Input = Readonly<Record<string, unknown>>;

/** Parsed values in the order of some columns. Undefined leaves a column out. */
export type Values = readonly (Value | null | undefined)[];

export function inputOf(columns: readonly Column[], row: readonly unknown[]): Input {
  return Object.fromEntries(columns.map(({ name }, position) => [name, row[position]]));
}

export interface CreateEdit {
  readonly kind: "create";
  readonly model: Model;
  readonly input?: Input;
  /** For a nested row, the values by which it refers to its parent. */
  readonly link?: ReadonlyMap<Column, Value | null>;
}

export interface UpdateEdit {
  readonly kind: "update";
  readonly model: Model;
  readonly key: Input;
  readonly set?: Input | null;
  readonly toDefault?: readonly string[] | null;
  readonly expect?: Input | null;
}

export interface UpsertEdit {
  readonly kind: "upsert";
  readonly model: Model;
  readonly input?: Input;
  /** The fields of the unique key that finds the row; the primary key by default. */
  readonly on?: readonly string[] | null;
}

export interface DeleteEdit {
  readonly kind: "delete";
  readonly model: Model;
  readonly key: Input;
  readonly expect?: Input | null;
}

export interface WhereEdit {
  readonly kind: "updateWhere" | "deleteWhere";
  readonly model: Model;
  readonly where: unknown;
  readonly set?: Input | null;
  readonly atMost: number;
}

/** What a client can ask for. */
export type Edit = CreateEdit | UpdateEdit | UpsertEdit | DeleteEdit | WhereEdit;

/** Creates rows that all give the same columns. */
export interface CreateManyEdit {
  readonly kind: "createMany";
  readonly model: Model;
  readonly columns: readonly Column[];
  readonly rows: readonly Values[];
}

/** Updates or deletes rows that the caller had to lock first, to learn what to write. */
export interface LockedEdit {
  readonly kind: "locked";
  readonly model: Model;
  readonly lock: Lock;
  readonly set?: Input;
  /** Holds the rows to create under the updated one. */
  readonly input?: Input;
}

/** What the runner takes. An upsert has by then become a create or an update. */
export type RunnableEdit = Exclude<Edit, UpsertEdit> | CreateManyEdit | LockedEdit;

/** Which rows an update or a delete is for. */
export interface Search {
  readonly operation: "update" | "delete";
  readonly condition: Condition;
  /**
   * A search for one row is refused if the role may not change that row. A search for several leaves such
   * rows out.
   */
  readonly finds: "one" | "oneOrNone" | "all" | { readonly atMost: number };
  readonly expect?: Input | null;
  /** Columns to read into `LockedRow.values`. */
  readonly columns?: readonly Column[];
}

export function isForOneRow({ finds }: Search): boolean {
  return finds === "one" || finds === "oneOrNone";
}

export interface Lock {
  readonly search: Search;
  readonly rows: readonly LockedRow[];
  /** Given if the database would not lock them: holds for those that nobody has changed since. */
  readonly unchanged?: Sql;
  /** Whether a policy may have left out rows that the role can see. */
  readonly mayOmit?: boolean;
}

export interface LockedRow {
  readonly locator: Locator;
  readonly nodeId: () => string;
  /** By field name: the search's columns, and for a model with hooks all but blobs. A stray value is its text. */
  readonly values: Readonly<Record<string, Value | null>>;
  /** The row as hooks see it, for a model that has any. */
  readonly previous?: HookValues;
}

/** What the caller needs of the written row: nothing, a way to find it, or these cells of it. */
export type Wanted = undefined | "locator" | Selection;

export interface RunOptions {
  readonly wanted?: Wanted;
  /** The edit is all that its transaction is for. */
  readonly isAlone?: boolean;
}

export interface Written {
  readonly model: Model;
  /** How many rows the edit's own statement changed. */
  readonly count: number;
  /** Of a row that was created or updated, if it was wanted and can be found. */
  readonly locator?: Locator;
  /** The wanted selection, when the write could return it by itself. */
  readonly row?: Row;
  /** Of a deleted row. */
  readonly nodeId?: string;
}
