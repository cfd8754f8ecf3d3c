import type { SourceColumn } from "../../sets/source.js";
import { csvWriter } from "./csv/csv-writer.js";
import { jsonWriter } from "./json/json-writer.js";
import type { RowWriter, WritableFormat } from "./row-writer.js";
import { xmlWriter } from "./xml/xml-writer.js";

export async function createRowWriter(
  format: WritableFormat,
  columns: readonly SourceColumn[],
  { name, raw }: { readonly name: string; readonly raw: boolean },
): Promise<RowWriter> {
  if (format === "csv") return csvWriter(columns, raw);
  if (format === "xml") return xmlWriter(columns, name);
  if (format === "table") return (await import("./table-writer.js")).tableWriter(columns);
  return jsonWriter(columns, format);
}
