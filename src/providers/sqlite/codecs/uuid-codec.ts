import type { Value } from "../../../values/value-type.js";
import { storedText } from "../values/affinity.js";
import type { ColumnNotes, UuidSpelling } from "../values/native.js";
import { cellBytes } from "./bytes-codec.js";
import { byCell, stray, type Codec, type Stored } from "./codec.js";
import { keepText } from "./text-codec.js";

const spellers: Readonly<Record<UuidSpelling, (uuid: string) => string | Uint8Array>> = {
  lower: (uuid) => uuid,
  upper: (uuid) => uuid.toUpperCase(),
  compact: (uuid) => uuid.replaceAll("-", ""),
  bytes: (uuid) => Buffer.from(uuid.replaceAll("-", ""), "hex"),
};

export function uuidSpellingOf(cell: Stored): UuidSpelling | undefined {
  if (cell instanceof Uint8Array) return cell.length === 16 ? "bytes" : undefined;
  if (typeof cell !== "string" || cell.length < 32) return undefined;
  if (/^[\da-f]{32}$/.test(cell)) return "compact";
  if (!/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(cell)) return undefined;
  return /[A-F]/.test(cell) ? "upper" : "lower";
}

function decode(cell: Stored): string {
  const spelling = uuidSpellingOf(cell);
  if (!spelling) throw stray(cell, "a UUID");
  const text = typeof cell === "string" ? cell.toLowerCase() : cellBytes(cell).toString("hex");
  return text.length === 32 ? text.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-") : text;
}

export function uuidCodec({ affinity, uuids = "lower" }: ColumnNotes): Codec {
  const cellOf = (value: Value): string | Uint8Array => spellers[uuids](value as string);
  return {
    decode,
    encode(value) {
      const cell = cellOf(value);
      return typeof cell === "string" ? keepText(affinity, cell) : cell;
    },
    ...byCell(cellOf, (value) =>
      Object.values(spellers)
        .map((spell) => spell(value as string))
        .filter((cell) => typeof cell !== "string" || storedText(affinity, cell) === cell),
    ),
  };
}
