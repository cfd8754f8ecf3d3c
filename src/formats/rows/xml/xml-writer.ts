import type { SourceColumn } from "../../../sets/source.js";
import { formatLibgdaText } from "../../../values/libgda-text.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import { writeGdaField, writeGdaValue } from "../../gda/write-gda-array.js";
import { fitsXml, textElement } from "../../xml/write-xml.js";
import { formatVersion, versionAttribute } from "../format-version.js";
import { formatCell } from "../json/json-value.js";
import type { RowWriter } from "../row-writer.js";
import { escapedAttribute, escapeText } from "./escaped-text.js";

/** Writes libgda's `gda_array`. */
export function xmlWriter(columns: readonly SourceColumn[], name: string): RowWriter {
  const root = textElement("gda_array", { id: "EXPORT", name, [versionAttribute]: String(formatVersion) });
  const fields = columns.map((column) => `  ${writeGdaField(column)}\n`).join("");
  return {
    start: () => `<?xml version="1.0"?>\n${root.replace(/\/>$/, ">")}\n${fields}  <gda_array_data>\n`,
    row(row) {
      const values = columns.map(
        ({ type }, position) => `      ${writeValue(type, row[position] ?? null)}\n`,
      );
      return `    <gda_array_row>\n${values.join("")}    </gda_array_row>\n`;
    },
    end: () => "  </gda_array_data>\n</gda_array>\n",
  };
}

function writeValue(type: ValueType, value: Value | null): string {
  if (value === null) return writeGdaValue(type, null);
  const text = type.kind === "List" ? formatCell(type, value) : formatLibgdaText(type, value);
  return fitsXml(text)
    ? textElement("gda_value", {}, text)
    : textElement("gda_value", { [escapedAttribute]: "t" }, escapeText(text));
}
