import type { HookValue, HookValues } from "../config/config.js";
import type { ScalarName, ScalarType } from "../values/value-type.js";

type Awaitable<Result> = Result | Promise<Result>;

type ItemName = Exclude<ScalarName, "Blob"> | "Enum";
type NullableName = ItemName | "Blob" | `[${ItemName}]`;

/** As GraphQL spells it: `Int`, `String!`, `[Date]`. */
export type ColumnTypeName = NullableName | `${NullableName}!`;

export interface ModelColumn extends Pick<ScalarType, "maxLength" | "precision" | "scale" | "zoned"> {
  readonly type: ColumnTypeName;
  /** The labels of an `Enum`, in sort order. */
  readonly values?: readonly string[];
  readonly description?: string;
  /** For a create that leaves the column out: a value, or a function that gives one. It runs in dry runs too. */
  readonly default?: (() => unknown) | string | number | bigint | boolean | object;
  /** Makes the column read-only, and gives its value in a row that is being created or updated. */
  readonly compute?: (row: HookValues, changed: readonly string[]) => unknown;
}

export interface ModelContext {
  /** Aborted when the request times out or is cancelled. */
  readonly signal: AbortSignal;
}

export interface BlobRange {
  readonly key: HookValues;
  readonly column: string;
  readonly start: number;
  /** Just after the last byte, and never past the length that the row gave. */
  readonly end: number;
  /** As the row gave it. */
  readonly version?: string;
}

/** How a model that has `readBlob` is given a Blob to store. */
export interface BlobContents {
  readonly length: number;
  chunks(): AsyncIterable<Uint8Array>;
}

export interface ModelEdits {
  readonly insert?: (row: HookValues, context: ModelContext) => unknown;
  /** `values` holds only the columns that change. */
  readonly update?: (key: HookValues, values: HookValues, context: ModelContext) => unknown;
  readonly delete?: (key: HookValues, context: ModelContext) => unknown;
}

/** Rows, keys and values are objects by column name. A model needs `rows` or `slice`. */
export interface ModelDefinition extends ModelEdits {
  readonly description?: string;
  readonly columns: Readonly<Record<string, ColumnTypeName | ModelColumn>>;
  readonly key?: readonly string[];
  /** Promises that `rows` and `slice` give the rows in the order of the key. */
  readonly sorted?: boolean;
  /** Reads forward from the start. A sorted model may leave out the rows up to the key `after`. */
  readonly rows?: (
    context: ModelContext & { readonly after?: HookValues },
  ) => Awaitable<Iterable<object> | AsyncIterable<object>>;
  /** Reads at most `limit` rows by position, from 0. Giving none marks the end. */
  readonly slice?: (offset: number, limit: number, context: ModelContext) => Awaitable<readonly object[]>;
  readonly count?: (context: ModelContext) => Awaitable<number>;
  readonly find?: (key: HookValues, context: ModelContext) => Awaitable<object | null | undefined>;
  /** Stays the same only while the rows do. */
  readonly version?: (context: ModelContext) => Awaitable<string | number | bigint>;
  /** With it, rows give `{ length, version }` for a Blob, and the bytes are read only when they are wanted. */
  readonly readBlob?: (
    range: BlobRange,
    context: ModelContext,
  ) => Awaitable<Uint8Array | AsyncIterable<Uint8Array>>;
  /** Runs `work`, which makes a batch's calls, and keeps all of them or none. */
  readonly transaction?: (work: () => Promise<void>, context: ModelContext) => Promise<HookValue>;
  readonly close?: () => unknown;
}

/** What only the models of this package say of themselves. */
export interface OpenModel extends ModelDefinition {
  /** The names of `columns` in order, which an object loses for names such as "2024". */
  readonly order?: readonly string[];
  /** The columns whose types were found from the data. */
  readonly inferred?: readonly string[];
  /** Sentences to log at the start. */
  readonly notices?: readonly string[];
  /** The rows are copied at the start, and every read goes to the copy. Only its end bounds a read of the model. */
  readonly isCopiedAhead?: boolean;
}

/** An entry of `sources`. Each gateway opens it once. */
export interface ModelSource {
  open(): Awaitable<ModelDefinition>;
}
