import type { SourceRow } from "../../sets/source.js";

export const writableFormats = ["csv", "json", "ndjson", "xml", "table"] as const;

export type WritableFormat = (typeof writableFormats)[number];

/** Turns rows into the text of one file, a piece at a time. */
export interface RowWriter {
  /** If present, it must see every row before `start` is called. */
  readonly measure?: (row: SourceRow) => void;
  start(): string;
  /** `index` counts from 0. */
  row(row: SourceRow, index: number): string;
  end(count: number): string;
}
