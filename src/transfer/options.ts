import type { ReadOptions } from "../formats/rows/row-file.js";
import type { WritableFormat } from "../formats/rows/row-writer.js";

export const importModes = ["append", "upsert", "replace"] as const;

export type ImportMode = (typeof importModes)[number];

export interface ExportOptions {
  /** CSV by default. */
  readonly format?: WritableFormat;
  /** In the order given. All that the caller may read by default. */
  readonly columns?: readonly string[];
  /** As the model's connection takes them. */
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly params?: Readonly<Record<string, unknown>>;
  /** CSV: leave text that looks like a formula as it is. */
  readonly raw?: boolean;
}

/** What importing and copying share. */
export interface LoadOptions {
  readonly mode?: ImportMode;
  /** Do all the work, and roll back. */
  readonly dryRun?: boolean;
  /** Pass over columns that the model lacks or that cannot be written. */
  readonly ignoreUnknown?: boolean;
  /** Let a file with no rows empty the table. */
  readonly allowEmpty?: boolean;
  /** Let a replace delete or change the rows that refer to those it deletes. */
  readonly allowCascade?: boolean;
  /** Take a time that has no offset as UTC, where its column needs one. */
  readonly utc?: boolean;
}

export interface ImportOptions extends LoadOptions, ReadOptions {
  /** The fields of the unique key that finds a row; the primary key by default. */
  readonly on?: readonly string[];
  /** From a column of the file, by name or by number from 1, to a field. An empty field name skips the column. */
  readonly map?: Readonly<Record<string, string>>;
}

/** Told how many rows are done. */
export type OnProgress = (rows: number) => void;
