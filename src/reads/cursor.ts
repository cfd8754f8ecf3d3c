import type { Model } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { JsonBytes } from "../formats/json-bytes.js";
import type { Cell } from "../sql/sql.js";
import { hash, hashBytes } from "./hash.js";
import type { SortTerm } from "./order.js";

// Version 1 is the base64url of "1.ORDERING.CHECKSUM.CELLS". CELLS is a JSON list of nulls and of strings
// whose first letter gives the storage class. ORDERING, and CHECKSUM of that list's bytes, are hashes in base 36.
const version = "1";

/** Names an ordering, so that a cursor of another is recognised. */
export function orderingTag(model: Model, terms: readonly SortTerm[], positional: boolean): string {
  let description = `${model.name}${positional ? "#" : ""}`;
  for (const term of terms) {
    description += ` ${term.path}${term.descending ? "-" : "+"}${term.nullsFirst ? "<" : ">"}`;
  }
  return hash(description).toString(36);
}

const [body, joined] = [new JsonBytes(), new JsonBytes()];
const digits = Buffer.from("0123456789abcdefghijklmnopqrstuvwxyz");
const [openList, closeList, comma, dot] = [0x5b, 0x5d, 0x2c, 0x2e];

/** A cursor for each list of cells. One call of base64 serves all, as each starts at a multiple of three bytes. */
export function encodeCursors(tag: string, lists: readonly (readonly Cell[])[]): string[] {
  const head = Buffer.from(`${version}.${tag}.`);
  try {
    const ends = lists.map((cells) => {
      writeBody(cells);
      joined.bytes(head);
      writeBase36(hashBytes(body.buffer, body.length));
      joined.byte(dot);
      joined.bytes(body.buffer, body.length);
      const end = joined.length;
      while (joined.length % 3 > 0) joined.byte(0);
      return end;
    });
    const all = joined.buffer.toString("base64url", 0, joined.length);
    return ends.map((end, index) =>
      all.slice(Math.ceil((ends[index - 1] ?? 0) / 3) * 4, Math.ceil((end * 4) / 3)),
    );
  } finally {
    body.clear();
    joined.clear();
  }
}

function writeBody(cells: readonly Cell[]): void {
  body.length = 0;
  body.byte(openList);
  for (const cell of cells) {
    if (body.length > 1) body.byte(comma);
    if (cell === null) body.text("null");
    else body.string(cellText(cell), classLetter(cell));
  }
  body.byte(closeList);
}

function writeBase36(number: number): void {
  if (number >= 36) writeBase36(Math.trunc(number / 36));
  joined.byte(digits[number % 36] ?? 0);
}

export function decodeCursor(
  tag: string,
  [fewestCells, mostCells]: readonly [number, number],
  argument: string,
  cursor: string,
): Cell[] {
  const [, foundTag, text = ""] =
    /^1\.(\w+)\.\w+\.(.*)$/s.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  const cells = parseCells(text);
  const intact = foundTag !== undefined && cells && encodeCursors(foundTag, [cells])[0] === cursor;
  if (intact && foundTag !== tag) {
    throw new RowgateError(
      "BAD_INPUT",
      `In ${argument}: the cursor belongs to another connection or ordering. Pass the orderBy that it was made with, or start again without it.`,
    );
  }
  if (!intact || cells.length < fewestCells || cells.length > mostCells) throw damagedCursor(argument);
  return cells;
}

export function damagedCursor(argument: string): RowgateError {
  return new RowgateError(
    "BAD_INPUT",
    `In ${argument}: the cursor is damaged. Expected the unchanged cursor of an edge, or one from pageInfo.`,
  );
}

/** A cell as text that keeps its storage class. */
export function encodeCell(cell: Cell): string | null {
  return cell === null ? null : classLetter(cell) + cellText(cell);
}

function classLetter(cell: NonNullable<Cell>): string {
  if (typeof cell === "string") return "t";
  if (typeof cell === "bigint") return "i";
  return typeof cell === "number" ? "r" : "b";
}

function cellText(cell: NonNullable<Cell>): string {
  return typeof cell === "object" ? Buffer.from(cell).toString("base64") : String(cell);
}

export function parseCells(json: string): Cell[] | undefined {
  try {
    return (JSON.parse(json) as (string | null)[]).map((text) => {
      if (text === null) return null;
      const rest = text.slice(1);
      if (text.startsWith("i")) return BigInt.asIntN(64, BigInt(rest.slice(0, 21)));
      if (text.startsWith("r")) return Number(rest);
      return text.startsWith("b") ? Buffer.from(rest, "base64") : rest;
    });
  } catch {
    return undefined;
  }
}
