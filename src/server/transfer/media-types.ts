import type { WritableFormat } from "../../formats/rows/row-writer.js";

export const mediaTypes: Readonly<Record<WritableFormat, string>> = {
  csv: "text/csv",
  json: "application/json",
  ndjson: "application/x-ndjson",
  xml: "application/xml",
  table: "text/plain",
};
