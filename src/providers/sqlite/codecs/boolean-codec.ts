import { sql, trusted } from "../../../sql/sql.js";
import type { Value } from "../../../values/value-type.js";
import type { ColumnNotes } from "../values/native.js";
import { byCell, byKey, stray, type Codec, type Stored } from "./codec.js";

/** The words that applications write for false and true. */
export const booleanWords: readonly (readonly [string, string])[] = [
  ["0", "1"],
  ["f", "t"],
  ["false", "true"],
  ["False", "True"],
  ["FALSE", "TRUE"],
];

const truths = new Map<Stored, boolean>(
  booleanWords.flatMap((pair) => pair.map((word, at) => [word, at > 0])),
);
const wordKeys = trusted(
  [...truths].map(([word, truth]) => `when '${String(word)}' then ${String(Number(truth))}`).join(" "),
);

const bit = (value: Value): bigint => (value ? 1n : 0n);

function decodeBit(cell: Stored): boolean {
  if (cell === 1n || cell === 1) return true;
  if (cell === 0n || cell === 0) return false;
  throw stray(cell, "a Boolean, 0 or 1");
}

export function booleanCodec({ affinity, booleans }: ColumnNotes): Codec {
  if (!booleans && affinity !== "text") return { decode: decodeBit, encode: bit, ...byCell(bit) };
  return {
    decode: (cell) => truths.get(cell) ?? decodeBit(cell),
    encode: (value) => booleans?.[value ? 1 : 0] ?? bit(value),
    ...byKey((reference) => sql`case cast(${reference} as text) collate binary ${wordKeys} end`, bit),
  };
}
