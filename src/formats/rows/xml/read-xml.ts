import { RowgateError } from "../../../errors/rowgate-error.js";
import { isTrue } from "../../gda/gda-attributes.js";
import { placeGdaCells, readGdaField, type GdaField } from "../../gda/read-gda-array.js";
import { createXmlParser } from "../../xml/parse-xml.js";
import type { XmlElement } from "../../xml/xml-element.js";
import { fileError, FileError } from "../file-error.js";
import { checkVersion, versionAttribute } from "../format-version.js";
import type { FileRow, Table } from "../row-file.js";
import type { Text } from "../text/open-text.js";
import { maxRowLength, rowTooLong } from "../text/scan-text.js";
import { escapedAttribute, unescapeText } from "./escaped-text.js";

/** Reads libgda's `gda_array`. */
export async function readXml(text: Text): Promise<Table> {
  const fields: GdaField[] = [];
  for await (const rows of scan(text, fields)) if (rows.length > 0) break;
  if (fields.length === 0) throw fileError("The <gda_array> has no <gda_array_field>, so it has no columns.");
  return { format: "xml", columns: fields, batches: () => scan(text, []) };
}

async function* scan(text: Text, fields: GdaField[]): AsyncIterable<FileRow[]> {
  let rows: FileRow[] = [];
  let [length, hasRows] = [0, false];
  const parser = createXmlParser((element, [root, parent]) => {
    const { name, attributes, line } = root ?? element;
    if (name !== "gda_array")
      throw fileError(`Expected the root element <gda_array>, but got <${name}>.`, { line });
    if (!hasRows) checkVersion(attributes[versionAttribute], line);
    if (element.name === "gda_array_row") {
      rows.push(readRow(element, fields));
      [length, hasRows] = [0, true];
      // Keeps the white space between rows from piling up.
      if (parent) parent.text = "";
    } else if (element.name === "gda_array_field") {
      if (hasRows) throw fileError("A <gda_array_field> must come before the rows.", { line: element.line });
      fields.push(readGdaField(element, fields.length));
    } else {
      return true;
    }
    return false;
  });
  try {
    for await (const chunk of text.chunks()) {
      if ((length += chunk.length) > maxRowLength + chunk.length) throw rowTooLong(parser.line);
      parser.write(chunk);
      yield rows;
      rows = [];
    }
    parser.close();
  } catch (error) {
    if (!(error instanceof RowgateError) || error instanceof FileError) throw error;
    const { line, message } = splitLine(error);
    throw fileError(message, { line });
  }
}

function readRow(row: XmlElement, fields: readonly GdaField[]): FileRow {
  const { line } = row;
  try {
    const cells = placeGdaCells(row, fields);
    if (cells.includes(undefined) && !row.children.some(({ name }) => name === "gda_array_value")) {
      return {
        line,
        fields: [],
        fault: `The row has fewer values than the array has fields (${fields.length}).`,
      };
    }
    return { line, fields: cells.map(readCell) };
  } catch (error) {
    if (!(error instanceof RowgateError)) throw error;
    return { line, fields: [], fault: splitLine(error).message };
  }
}

function readCell(cell: XmlElement | undefined): string | null {
  if (!cell || isTrue(cell.attributes.isnull)) return null;
  const [inner] = cell.children;
  if (inner)
    throw new RowgateError("BAD_INPUT", `A value holds the element <${inner.name}>. Write "<" as &lt;.`);
  return isTrue(cell.attributes[escapedAttribute]) ? unescapeText(cell.text) : cell.text;
}

/** The readers that are shared with set specs put the line in their message. */
function splitLine({ message }: RowgateError): { line: number | null; message: string } {
  const [prefix = "", line] = /^Line (\d+): /.exec(message) ?? [];
  return { line: line === undefined ? null : Number(line), message: message.slice(prefix.length) };
}
