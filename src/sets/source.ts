import type { Value, ValueType } from "../values/value-type.js";

export interface SourceColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly title?: string;
}

/** Canonical values, in the order of the model's `columns`. */
export type SourceRow = readonly (Value | null)[];

/** A data model that offers choices. Holders that share one such object are chosen together. */
export interface SourceModel {
  readonly name: string;
  /** The columns that tell a person which row is which. */
  readonly shown: readonly string[];
  readonly columns?: readonly SourceColumn[];
  /** The choices, if they are at hand and not in a database. Needs `columns`. */
  readonly rows?: readonly SourceRow[];
}

export interface HolderSource {
  readonly model: SourceModel;
  /** The column whose values the holder takes. */
  readonly column: string;
}
