import type { SourceColumn, SourceRow } from "../../../sets/source.js";
import type { RowWriter } from "../row-writer.js";
import { formatJsonValue } from "./json-value.js";

export function jsonWriter(columns: readonly SourceColumn[], format: "json" | "ndjson"): RowWriter {
  const members = columns.map(({ name, type }, position) => ({
    type,
    position,
    key: `${position > 0 ? "," : ""}${JSON.stringify(name)}:`,
  }));
  const object = (row: SourceRow): string => {
    let text = "{";
    for (const { key, type, position } of members) text += key + formatJsonValue(type, row[position] ?? null);
    return `${text}}`;
  };
  if (format === "ndjson") return { start: () => "", row: (row) => `${object(row)}\n`, end: () => "" };
  return {
    start: () => "[",
    row: (row, index) => `${index > 0 ? "," : ""}\n${object(row)}`,
    end: (count) => (count > 0 ? "\n]\n" : "]\n"),
  };
}
