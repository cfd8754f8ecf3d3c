import { extname } from "node:path";
import type { JsonText } from "../../values/json-text.js";
import type { ValueType } from "../../values/value-type.js";

export const readableFormats = ["csv", "json", "ndjson", "xml"] as const;

export type ReadableFormat = (typeof readableFormats)[number];

/** How to read a file. Each option is detected if it is left out. */
export interface ReadOptions {
  readonly format?: ReadableFormat;
  readonly encoding?: string;
  /** CSV: one character. */
  readonly separator?: string;
  /** CSV: one character, or empty if no field is quoted. */
  readonly quote?: string;
  /** CSV: the line of the column names, `true` for the first row, or `false` if there are none. */
  readonly header?: boolean | number;
  /** CSV: the word for NULL, quoted or not. An empty field is then empty text. */
  readonly null?: string;
  /** CSV: keep the spaces round a field that is not quoted. */
  readonly keepSpaces?: boolean;
  /** CSV: keep the apostrophe before text that looks like a formula. */
  readonly raw?: boolean;
  readonly decimal?: "point" | "comma";
  readonly dateOrder?: "dmy" | "mdy";
  readonly bytes?: "base64" | "libgda";
}

/** Text, NULL, a JSON value other than a string, or undefined where a JSON row lacks the key. */
export type Field = string | null | JsonText | undefined;

export interface FileRow {
  /** Where the row starts, from 1. */
  readonly line: number;
  /** In the order of the file's columns. */
  readonly fields: Field[];
  /** Why the fields cannot be trusted, as in a row of the wrong width. The rows after it are sound. */
  readonly fault?: string;
}

export interface FileColumn {
  readonly name: string;
  /** The file gives no name, so it is `column_N`, counted from 1. */
  readonly unnamed?: boolean;
  /** What the file declares, as a `gda_array` does. */
  readonly type?: ValueType;
  readonly title?: string;
}

/** What one format's reader finds. */
export interface Table {
  readonly format: ReadableFormat;
  readonly columns: readonly FileColumn[];
  readonly separator?: string;
  /** One sentence for each part of the file that was ignored. */
  readonly notices?: readonly string[];
  /** Reads the rows from the start, in bounded memory. Throws a `FileError` at a fault that it cannot read past. */
  batches(): AsyncIterable<readonly FileRow[]>;
}

export interface RowFile extends Table {
  readonly encoding: string;
  /** It holds nothing but white space. */
  readonly isEmpty: boolean;
  readonly options: ReadOptions;
}

const formats = new Map<string, ReadableFormat>([
  [".csv", "csv"],
  [".tsv", "csv"],
  [".json", "json"],
  [".ndjson", "ndjson"],
  [".jsonl", "ndjson"],
  [".xml", "xml"],
]);

/** The format that a file's extension names, if any. */
export function formatOfName(name: string | undefined): ReadableFormat | undefined {
  return formats.get(extname(name ?? "").toLowerCase());
}
