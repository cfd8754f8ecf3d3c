import type { Cell } from "../../sql/sql.js";
import { formatText, parseText, typeName } from "../../values/codecs.js";
import { compareStrings } from "../../values/codecs/string.js";
import { ValueError } from "../../values/value-error.js";
import { isBytes, type Value, type ValueType } from "../../values/value-type.js";
import { cellBytes } from "../sqlite/codecs/bytes-codec.js";
import type { Stored } from "../sqlite/codecs/codec.js";
import { orderKey } from "./order-key.js";

// A type that SQLite holds and orders rightly is stored as it is. A value of any other is stored as its
// order key, a line break and its text. A stray value has a storage class that its type never uses.

const plainKinds = new Set(["Int", "BigInt", "Float", "Boolean", "String", "UUID", "Binary", "Blob"]);

export const isPlain = (type: ValueType): boolean => plainKinds.has(type.kind);
export const strayCell = (type: ValueType): Stored => (isBytes(type) ? 0n : Buffer.alloc(1));

export function encodeValue(type: ValueType, value: Value): Stored {
  if (!isPlain(type)) return `${orderKey(type, value)}\n${formatText(type, value)}`;
  if (isBytes(type)) return Buffer.from(value as string, "base64");
  return type.kind === "Float" || type.kind === "String" || type.kind === "UUID"
    ? (value as number | string)
    : BigInt(value as number | string | boolean);
}

export function decodeValue(type: ValueType, cell: Stored): Value {
  if (cell instanceof Uint8Array !== isBytes(type)) {
    throw new ValueError(`The source gave a value that is not of the type ${typeName(type)}.`);
  }
  if (cell instanceof Uint8Array) return cellBytes(cell).toString("base64");
  if (typeof cell === "bigint") {
    return type.kind === "Boolean" ? cell === 1n : type.kind === "BigInt" ? String(cell) : Number(cell);
  }
  return typeof cell === "number" || isPlain(type)
    ? cell
    : parseText(type, cell.slice(cell.indexOf("\n") + 1));
}

/** What selecting the column's sort key gives for a cell. */
export function sortCell(type: ValueType, cell: Cell): Cell {
  return typeof cell === "string" && !isPlain(type) ? cell.slice(0, cell.indexOf("\n")) : cell;
}

const rank = (cell: Cell): number => (typeof cell === "string" ? 1 : cell instanceof Uint8Array ? 2 : 0);

function compareCell(left: Cell, right: Cell): number {
  if (typeof left === "string" && typeof right === "string") return compareStrings(left, right);
  if (left instanceof Uint8Array && right instanceof Uint8Array) return Buffer.compare(left, right);
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  return rank(left) - rank(right) || Number(left > right) - Number(left < right);
}

/** Orders lists of cells as SQLite does, with NULLs last. */
export function compareCells(left: readonly Cell[], right: readonly Cell[]): number {
  for (const [index, cell] of left.entries()) {
    const order = compareCell(cell, right[index] ?? null);
    if (order !== 0) return order;
  }
  return 0;
}
