import type { Value } from "../../values/value-type.js";

/** A row on its way into a table. */
export interface LoadRow {
  /** Where it came from, counted from 1. */
  readonly line: number;
  /** In the order of the load's columns. Undefined leaves a column out. */
  readonly values: readonly (Value | null | undefined)[];
}

export interface LoadCounts {
  created: number;
  updated: number;
  /** Found, and known to hold the same values already. */
  unchanged: number;
  deleted: number;
}
