import type { IsColumnName } from "./csv/find-layout.js";
import { readCsv } from "./csv/read-csv.js";
import { readJson } from "./json/read-json.js";
import { formatOfName, type ReadableFormat, type ReadOptions, type RowFile, type Table } from "./row-file.js";
import type { FileBytes } from "./text/file-bytes.js";
import { openText, type Text } from "./text/open-text.js";

/** Finds a file's encoding, format and columns. */
export async function openRowFile(
  source: FileBytes,
  options: ReadOptions = {},
  isColumnName?: IsColumnName,
): Promise<RowFile> {
  const text = await openText(source, options.encoding);
  const format = options.format ?? formatOfName(source.name) ?? formatOfText(text);
  let table: Table;
  if (format === "csv") table = readCsv(text, options, isColumnName);
  else if (format === "xml") table = await (await import("./xml/read-xml.js")).readXml(text);
  else table = await readJson(text, format);
  return { ...table, encoding: text.encoding, isEmpty: text.isShort && text.sample.trim() === "", options };
}

function formatOfText({ sample }: Text): ReadableFormat {
  if (/^\s*<(?:[?!]|gda_array)/.test(sample)) return "xml";
  return /^\s*(?:\[\s*[{\]]|\{\s*["}])/.test(sample) ? "json" : "csv";
}
