import { fileError } from "../file-error.js";
import { checkVersion } from "../format-version.js";
import type { ReadOptions } from "../row-file.js";
import type { Text } from "../text/open-text.js";
import { CsvScanner, type CsvRow } from "./csv-scanner.js";

/** Tells whether the caller expects a column of this name, which makes finding the header reliable. */
export type IsColumnName = (name: string) => boolean;

export interface Layout {
  readonly separator: string;
  /** Rows up to this line are not data. */
  readonly preambleEnd: number;
  readonly header: CsvRow | undefined;
  /** The first rows above and below the header. */
  readonly above: readonly CsvRow[];
  readonly below: readonly CsvRow[];
}

const separators = [",", ";", "\t", "|"];
const sampleRows = 200;
/** How far down a header is looked for. */
const headerRows = 30;

/** Tries each separator, and keeps the one under which the start of the file is most like a table. */
export function findLayout(text: Text, options: ReadOptions, isColumnName?: IsColumnName): Layout {
  const [firstLine = ""] = text.sample.split(/[\r\n]/, 1);
  const version = /^rowgate=(\d+)$/.exec(firstLine)?.[1];
  checkVersion(version, 1);
  const stated = /^"?sep=(.)"?[,;\t ]*$/i.exec(firstLine)?.[1];
  const skipped = stated === undefined && version === undefined ? 0 : 1;
  const given = options.separator ?? stated;

  const layouts = (given === undefined ? separators : [given]).map((separator) => {
    const rows = firstRows(text, separator, options).filter(({ line }) => line > skipped);
    const header = findHeader(rows, options.header, isColumnName);
    const preambleEnd = header?.line ?? skipped;
    const below = rows.filter(({ line }) => line > preambleEnd);
    const above = rows.filter(({ line }) => line < preambleEnd);
    const layout = { separator, preambleEnd, header, above, below };
    return { layout, score: score(layout, isColumnName) };
  });
  const { layout } = layouts.reduce((best, next) => (next.score > best.score ? next : best));
  if (typeof options.header === "number" && !layout.header) {
    throw fileError("No row starts on this line, so it cannot be the header.", {
      line: options.header,
      option: "header",
    });
  }
  return layout;
}

function firstRows({ sample, isShort }: Text, separator: string, options: ReadOptions): CsvRow[] {
  const rows: CsvRow[] = [];
  new CsvScanner(separator, options).scan(sample, isShort, rows);
  return rows.slice(0, sampleRows + (typeof options.header === "number" ? options.header : 0));
}

function findHeader(
  rows: readonly CsvRow[],
  header: ReadOptions["header"],
  isColumnName: IsColumnName | undefined,
): CsvRow | undefined {
  if (header === false) return undefined;
  if (header !== undefined) return header === true ? rows[0] : rows.find(({ line }) => line === header);
  const candidates = rows.slice(0, headerRows);
  const known = candidates.map((row) => knownNames(row, isColumnName));
  const most = Math.max(0, ...known);
  if (most > 0) return candidates[known.indexOf(most)];
  // A title or a note is narrower than the table, or fills little of its row.
  const width = usualWidth(rows);
  const fills = ({ fields }: CsvRow): boolean =>
    fields.length >= width && fields.filter(Boolean).length > width / 2;
  const found = candidates.find(fills);
  return found && looksLikeNames(found) ? found : rows[0];
}

function knownNames(row: CsvRow | undefined, isColumnName: IsColumnName | undefined): number {
  return new Set(row?.fields.filter((name) => name && isColumnName?.(name))).size;
}

function looksLikeNames({ fields }: CsvRow): boolean {
  return fields.filter((field) => /\p{L}/u.test(field ?? "")).length > 0 && !fields.some(isDatum);
}

/** A number or a date, but not a year, which may head a column. */
function isDatum(field: string | null): boolean {
  return /^-?\d[\d.,:/ -]*$/.test(field ?? "") && !/^\d{4}$/.test(field ?? "");
}

function usualWidth(rows: readonly CsvRow[]): number {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].sort(([left, a], [right, b]) => b - a || right - left)[0]?.[0] ?? 0;
}

/** Known names count most, then having several columns, then rows of even width, then the width. */
function score({ header, above, below }: Layout, isColumnName: IsColumnName | undefined): number {
  const rows = header ? [header, ...below] : below;
  const width = header?.fields.length ?? usualWidth(rows);
  const even = rows.filter(({ fields, fault }) => fields.length === width && fault === undefined).length;
  const evenness = even / Math.max(1, rows.length + above.length);
  return knownNames(header, isColumnName) * 10 + (width > 1 ? 0.9 : 0) + evenness + width / 1e6;
}
