import { extname } from "node:path";
import type { ReadableFormat } from "./row-file.js";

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
