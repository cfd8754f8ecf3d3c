import { isUtf8 } from "node:buffer";
import { formatText, parseText } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import { numberIn, storedText, type Affinity } from "../values/affinity.js";
import { isMalformed } from "../values/malformed-text.js";
import type { ColumnNotes } from "../values/native.js";
import { byCell, stray, type Codec, type Stored } from "./codec.js";

export function cellText(cell: Stored): string {
  if (isMalformed(cell)) throw stray(cell, "valid UTF-8");
  if (typeof cell === "string") return cell;
  if (cell instanceof Uint8Array) {
    if (isUtf8(cell)) return Buffer.from(cell).toString();
    throw stray(cell, "UTF-8 text");
  }
  const text = String(cell);
  return typeof cell === "number" && /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/**
 * The cell that stores a text. It throws if the column's affinity would turn it into a number that reads back
 * differently.
 */
export function keepText(affinity: Affinity, text: string): Stored {
  const cell = storedText(affinity, text);
  if (cell === text || cellText(cell) === text) return cell;
  throw new ValueError(
    `SQLite would store this as the number ${cellText(cell)}, because the column's declared type has numeric ` +
      "affinity. Declare the column as TEXT to keep such values.",
  );
}

function equalCells(affinity: Affinity, text: string): Stored[] {
  const number = affinity === "blob" ? numberIn(text) : storedText(affinity, text);
  const cells = number !== undefined && cellText(number) === text ? [number] : [];
  return affinity === "blob" ? [text, ...cells] : cells;
}

const uuidForm = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/;

function textOrUuid(cell: Stored): string {
  if (!(cell instanceof Uint8Array) || cell.length !== 16) return cellText(cell);
  return Buffer.from(cell).toString("hex").replace(uuidForm, "$1-$2-$3-$4-$5");
}

/** Strings, and every other type that SQLite holds in its text form. */
export function textCodec(type: ValueType, { affinity, hasBlobs, refersToUuid }: ColumnNotes): Codec {
  const isString = type.kind === "String";
  const textOf = (value: Value): string => (isString ? (value as string) : formatText(type, value));
  const blobOf = (text: string): Stored =>
    refersToUuid && uuidForm.test(text) ? Buffer.from(text.replaceAll("-", ""), "hex") : Buffer.from(text);
  const findsBlobs = isString && hasBlobs;
  const cellsOf = (value: Value): Stored[] => {
    const text = textOf(value);
    return findsBlobs ? [...equalCells(affinity, text), blobOf(text)] : equalCells(affinity, text);
  };
  const decodeString = refersToUuid ? textOrUuid : cellText;
  return {
    decode: isString ? decodeString : (cell) => parseText(type, cellText(cell)),
    encode: (value) => keepText(affinity, textOf(value)),
    ...byCell(textOf, affinity === "text" && !findsBlobs ? undefined : cellsOf),
  };
}
