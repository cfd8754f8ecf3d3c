import type { SourceColumn } from "../../../sets/source.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import { formatCell } from "../json/json-value.js";
import type { RowWriter } from "../row-writer.js";
import { explicitNull } from "./csv-scanner.js";
import { escapeFormula } from "./formula.js";

/** Every separator that a reader might try is quoted, as are the spaces that it would trim. */
const needsQuotes = /[",;|\t\r\n]|^ | $/;

function quote(text: string): string {
  return text === "" || text === explicitNull || needsQuotes.test(text)
    ? `"${text.replaceAll('"', '""')}"`
    : text;
}

export function csvWriter(columns: readonly SourceColumn[], raw: boolean): RowWriter {
  const writers = columns.map(({ type }) => fieldWriter(type, raw));
  return {
    start: () => `${columns.map(({ name }) => quote(name)).join()}\n`,
    row(row) {
      let line = "";
      let position = 0;
      for (const write of writers) {
        const value = row[position] ?? null;
        if (position++ > 0) line += ",";
        if (value !== null) line += write(value);
      }
      return line.length < writers.length ? `${explicitNull}${line}\n` : `${line}\n`;
    },
    end: () => "",
  };
}

function fieldWriter(type: ValueType, raw: boolean): (value: Value) => string {
  const escape = raw ? (text: string) => text : escapeFormula;
  switch (type.kind) {
    case "Int":
    case "BigInt":
    case "Boolean":
    case "UUID":
      return String;
    // A negative number is no formula.
    case "Float":
      return (value) => formatCell(type, value);
    case "Numeric":
      return (value) => (value === "-Infinity" ? escape(value) : (value as string));
    case "Date":
    case "DateTime":
    case "Time":
      return (value) => escape(value as string);
    case "String":
      return (value) => quote(escape(value as string));
    default:
      return (value) => quote(escape(formatCell(type, value)));
  }
}
