import stringWidth from "string-width";
import type { SourceColumn, SourceRow } from "../../sets/source.js";
import { unicodeEscape } from "../../values/syntax/json-string.js";
import type { Value, ValueType } from "../../values/value-type.js";
import { familyOf } from "./columns/evidence.js";
import { formatCell } from "./json/json-value.js";
import type { RowWriter } from "./row-writer.js";

/** A wider value is written whole, but does not widen every other row. */
const widestColumn = 200;
/** What would break the line, steer the terminal or reverse the text. */
const unprintable = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;
const escapes: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const widthOf = (text: string): number =>
  text.length > 4 * widestColumn || /^[ -~]*$/.test(text) ? text.length : stringWidth(text);

/** An aligned table for people to read. It cannot be imported. */
export function tableWriter(columns: readonly SourceColumn[]): RowWriter {
  const layout = columns.map(({ name, type }) => ({
    type,
    width: name.length,
    isNumber: familyOf(type) === "number",
  }));
  const texts = (row: SourceRow): string[] =>
    layout.map(({ type }, position) => show(type, row[position] ?? null));
  const line = (cells: readonly string[]): string => {
    const padded = layout.map(({ width, isNumber }, position) => {
      const text = cells[position] ?? "";
      const padding = " ".repeat(Math.max(0, width - widthOf(text)));
      return isNumber ? padding + text : text + padding;
    });
    return `${padded.join(" | ").trimEnd()}\n`;
  };
  return {
    measure(row) {
      const widths = texts(row).map(widthOf);
      for (const [position, column] of layout.entries()) {
        column.width = Math.max(column.width, Math.min(widths[position] ?? 0, widestColumn));
      }
    },
    start: () =>
      `${line(columns.map(({ name }) => name))}${layout.map(({ width }) => "-".repeat(width)).join("-+-")}\n`,
    row: (row) => line(texts(row)),
    end: (count) => `(${count} ${count === 1 ? "row" : "rows"})\n`,
  };
}

function show(type: ValueType, value: Value | null): string {
  if (value === null) return "";
  if (type.kind === "Blob") return `(${Buffer.byteLength(value as string, "base64")} bytes)`;
  return formatCell(type, value).replace(
    unprintable,
    (character) => escapes[character] ?? unicodeEscape(character),
  );
}
