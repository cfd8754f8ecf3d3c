import { fileError } from "../file-error.js";
import type { FileColumn, ReadOptions, Table } from "../row-file.js";
import type { Text } from "../text/open-text.js";
import { scanText } from "../text/scan-text.js";
import { CsvScanner, type CsvRow } from "./csv-scanner.js";
import { findLayout, type IsColumnName } from "./find-layout.js";

export function readCsv(text: Text, options: ReadOptions, isColumnName?: IsColumnName): Table {
  const { separator, preambleEnd, header, above, below } = findLayout(text, options, isColumnName);
  if (header?.fault) throw fileError(header.fault, { line: header.line });
  const names = header?.fields ?? below[0]?.fields.map(() => null) ?? [];
  const columns = names.map((name, index): FileColumn =>
    name ? { name } : { name: `column_${index + 1}`, unnamed: true },
  );
  const width = columns.length;
  // A trailing separator is allowed only if every row has it. An extra one in a single row means that its
  // fields have shifted.
  const widest =
    below.length > 1 ? Math.max(width, Math.min(...below.map(({ fields }) => fields.length))) : width;
  const narrowest = header ? names.findLastIndex(Boolean) + 1 : width;

  const fit = (row: CsvRow): CsvRow => {
    const { fields, line, fault } = row;
    if (fields.length === width || fault !== undefined) return row;
    if (fields.length >= narrowest && fields.length <= widest && !fields.slice(width).some(Boolean)) {
      return { line, fields: columns.map((_, index) => fields[index] ?? null) };
    }
    const count = `${fields.length} ${fields.length === 1 ? "field" : "fields"}`;
    const advice =
      "A value that holds the separator or a line break must be quoted; --separator names the separator.";
    return {
      line,
      fields,
      fault: `The row has ${count}, but the ${header ? "header" : "first row"} has ${width}. ${advice}`,
    };
  };
  return {
    format: "csv",
    columns,
    separator,
    notices:
      above.length > 0 ? [`The header is on line ${preambleEnd}; the lines above it were passed over.`] : [],
    async *batches() {
      for await (const rows of scanText(text.chunks(), new CsvScanner(separator, options))) {
        const hasPreamble = (rows[0]?.line ?? 0) <= preambleEnd;
        yield (hasPreamble ? rows.filter(({ line }) => line > preambleEnd) : rows).map(fit);
      }
    },
  };
}
