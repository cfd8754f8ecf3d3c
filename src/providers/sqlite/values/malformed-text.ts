/// <reference lib="es2024.string" />
import { isUtf8 } from "node:buffer";
import type { Database } from "better-sqlite3";
import { placeholder, sql, type Cell, type Sql } from "../../../sql/sql.js";

// SQLite stores any bytes as text, and the driver puts U+FFFD for those that are not UTF-8. To keep such a cell
// exact, each of those bytes is held as a lone surrogate, U+DC00 plus the byte, which no valid text has.

/** The byte order of UTF-16 matters, since a cast to a blob keeps it. */
export type Encoding = "UTF-8" | "UTF-16le" | "UTF-16be";

export function encodingOf(database: Database): Encoding {
  return database.pragma("encoding", { simple: true }) as Encoding;
}

const escapeBase = 0xdc00;
const escaped = /([\udc80-\udcff])/u;

export function isMalformed(cell: Cell): boolean {
  return typeof cell === "string" && !cell.isWellFormed();
}

/** Whether the driver may have altered a text in the row. */
export function hasReplacement(row: readonly Cell[]): boolean {
  for (const cell of row) if (typeof cell === "string" && cell.includes("\ufffd")) return true;
  return false;
}

/** Gives a text as the hexadecimal digits of its bytes, and any other cell as it is. Read with `fromHex`. */
export function asHex(cell: Sql): Sql {
  return sql`iif(typeof(${cell}) = 'text', hex(${cell}), ${cell})`;
}

/** A select with `asHex` around each of its `width` cells, and without its first `skip` rows. */
export function selectAsHex(select: string, width: number, skip = 0): string {
  const names = Array.from({ length: width }, (_, index) => `c${String(index)}`);
  const cells = names.map((name) => `iif(typeof(${name}) = 'text', hex(${name}), ${name})`);
  // An offset also keeps SQLite from computing each cell three times.
  return `with _rowgate_hex (${names.join()}) as (select * from (${select}\n) limit -1 offset ${String(skip)}) select ${cells.join()} from _rowgate_hex`;
}

/** Changes the row in place. */
export function fromHex(row: Cell[], encoding: Encoding): Cell[] {
  for (const [index, cell] of row.entries()) {
    if (typeof cell === "string") row[index] = textOf(Buffer.from(cell, "hex"), encoding);
  }
  return row;
}

/** The plain rows up to the first that may have been altered, and from there on those read as bytes. */
export function* exactRows(
  plain: (() => Iterable<Cell[]>) | undefined,
  hex: (skip: number) => Iterable<Cell[]>,
  encoding: Encoding,
): Generator<Cell[], void> {
  let given = 0;
  let isAltered = !plain;
  for (const row of plain?.() ?? []) {
    isAltered = hasReplacement(row);
    if (isAltered) break;
    given++;
    yield row;
  }
  if (isAltered) for (const row of hex(given)) yield fromHex(row, encoding);
}

function textOf(bytes: Buffer, encoding: Encoding): string {
  if (encoding !== "UTF-8") {
    const units = bytes.subarray(0, bytes.length & ~1);
    return (encoding === "UTF-16be" ? units.swap16() : units).toString("utf16le");
  }
  if (isUtf8(bytes)) return bytes.toString();
  let [text, start] = ["", 0];
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at] ?? 0;
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (length === 1 || isUtf8(bytes.subarray(at, at + length))) {
      at += length;
    } else {
      text += bytes.toString("utf8", start, at) + String.fromCharCode(escapeBase + lead);
      start = ++at;
    }
  }
  return text + bytes.toString("utf8", start);
}

/** The bytes that a text was read from. */
export function bytesOfText(text: string, encoding: Encoding = "UTF-8"): Buffer {
  if (encoding !== "UTF-8") {
    const units = Buffer.from(text, "utf16le");
    return encoding === "UTF-16be" ? units.swap16() : units;
  }
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(escaped);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - escapeBase) : Buffer.from(part))),
  );
}

/** The statement with each malformed text bound as its bytes. The `+` drops the affinity that a cast has. */
export function bindExactly(
  text: string,
  values: readonly Cell[],
  encoding: Encoding,
): { readonly text: string; readonly values: readonly Cell[] } {
  let index = 0;
  return {
    text: text.replaceAll(placeholder, (mark) =>
      isMalformed(values[index++] ?? null) ? `(+cast(${mark} as text))` : mark,
    ),
    values: values.map((cell) => (isMalformed(cell) ? bytesOfText(cell as string, encoding) : cell)),
  };
}
