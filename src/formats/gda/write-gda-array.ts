import type { SourceColumn, SourceRow } from "../../sets/source.js";
import { formatLibgdaText } from "../../values/libgda-text.js";
import type { Value, ValueType } from "../../values/value-type.js";
import { parentElement, textElement } from "../xml/write-xml.js";
import { gdaNameOf } from "./gda-types.js";

export function writeGdaField({ name, title, type }: SourceColumn): string {
  return textElement("gda_array_field", { name, title, gdatype: gdaNameOf(type), nullok: "TRUE" });
}

export function writeGdaValue(type: ValueType, value: Value | null): string {
  return value === null
    ? textElement("gda_value", { isnull: "t" })
    : textElement("gda_value", {}, formatLibgdaText(type, value));
}

export function writeGdaRow(columns: readonly SourceColumn[], row: SourceRow): string[] {
  const values = columns.map(({ type }, position) => writeGdaValue(type, row[position] ?? null));
  return parentElement("gda_array_row", {}, values);
}
