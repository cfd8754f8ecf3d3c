import type { Locator, Model } from "../catalog/model.js";
import type { Row, Selection } from "../reads/selection.js";

/** Wire values by field name. */
export type Input = Readonly<Record<string, unknown>>;

export interface CreateEdit {
  readonly kind: "create";
  readonly model: Model;
  readonly input?: Input;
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

export type Edit = CreateEdit | UpdateEdit | UpsertEdit | DeleteEdit | WhereEdit;

/** What the caller needs of the written row: nothing, a way to find it, or these cells of it. */
export type Wanted = undefined | "locator" | Selection;

export interface Written {
  readonly model: Model;
  /** How many rows the edit itself changed. */
  readonly count: number;
  /** Of a row that was created or updated, unless `row` is given or nothing was wanted. */
  readonly locator?: Locator;
  /** The wanted selection, when the write could return it by itself. */
  readonly row?: Row;
  /** Of the row that an upsert found, as it was before. */
  readonly existing?: Locator;
  /** Of a deleted row. */
  readonly nodeId?: string;
}
