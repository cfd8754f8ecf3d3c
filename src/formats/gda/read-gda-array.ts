import type { SourceColumn, SourceRow } from "../../sets/source.js";
import { parseLibgdaText } from "../../values/libgda-text.js";
import { isBytes, type Value, type ValueType } from "../../values/value-type.js";
import { faultAt, locate, requireAttribute, type XmlElement } from "../xml/xml-element.js";
import { isTrue, languageOf, servesLanguage } from "./gda-attributes.js";
import { typeOfGdaName } from "./gda-types.js";

export interface GdaField extends SourceColumn {
  /** What a `<gda_array_value colid>` refers to. */
  readonly id: string | undefined;
}

export function readGdaField(element: XmlElement, position: number): GdaField {
  const { id, name = id ?? `column_${position}`, title } = element.attributes;
  const type = typeOfGdaName(requireAttribute(element, "gdatype"));
  return { id, name, type, ...(title !== undefined && { title }) };
}

/** An empty element is an empty string or no bytes, and NULL for a type that has no empty value. */
export function readGdaText(type: ValueType, text: string): Value | null {
  const hasEmptyValue = type.kind === "String" || isBytes(type);
  return !hasEmptyValue && text.trim() === "" ? null : parseLibgdaText(type, text);
}

/** Assigns a row's cells to its fields. A translated cell either replaces the cell before it or is skipped. */
export function placeGdaCells(
  row: XmlElement,
  fields: readonly GdaField[],
  language?: string,
): (XmlElement | undefined)[] {
  const cells = fields.map((): XmlElement | undefined => undefined);
  let position = -1;
  for (const cell of row.children) {
    const translates = languageOf(cell) !== undefined;
    if (translates && !servesLanguage(cell, language)) continue;
    if (cell.name === "gda_array_value") {
      const colid = requireAttribute(cell, "colid");
      position = fields.findIndex(({ id }) => id === colid);
      if (position < 0) throw faultAt(cell, `No <gda_array_field> has the id "${colid}".`);
    } else if (cell.name !== "gda_value" && cell.name !== "_gda_value") {
      continue;
    } else if (!translates && ++position >= fields.length) {
      throw faultAt(cell, `The row has more values than the array has fields (${fields.length}).`);
    }
    if (position >= 0) cells[position] = cell;
  }
  return cells;
}

/** Unlike libgda, refuses a value that does not parse, and does not turn it into NULL. */
export function readGdaRow(row: XmlElement, fields: readonly GdaField[], language?: string): SourceRow {
  const cells = placeGdaCells(row, fields, language);
  return fields.map(({ name, type }, position) => {
    const cell = cells[position];
    if (!cell || isTrue(cell.attributes.isnull)) return null;
    return locate(cell, `Column "${name}"`, () => readGdaText(type, cell.text));
  });
}
