import { sql } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value } from "../../../values/value-type.js";
import { fitsInteger, numberIn, type Affinity } from "../values/affinity.js";
import { byCell, byKey, stray, type Codec, type Comparer, type Stored } from "./codec.js";
import { decimalKey } from "./decimal.js";

const numeralOf = (value: Value): string => (typeof value === "number" ? String(value) : (value as string));

/** Compares any number exactly, however it is stored, but cannot use an index. */
export const byDecimalKey: Required<Comparer> = byKey(
  (reference) => sql`_rowgate_decimal(${reference})`,
  (value) => decimalKey(numeralOf(value)),
);

function cellNumber(cell: Stored): bigint | number | undefined {
  if (typeof cell === "string") return numberIn(cell);
  return cell instanceof Uint8Array ? undefined : cell;
}

function decodeInt(cell: Stored): number {
  const number = Number(typeof cell === "bigint" ? cell : cellNumber(cell));
  if ((number | 0) === number) return number;
  throw stray(
    cell,
    Number.isInteger(number) ? 'within 32 bits; set the column\'s type to "BigInt"' : "an integer",
  );
}

function decodeBigInt(cell: Stored): string {
  const number = cellNumber(cell);
  if (typeof number === "bigint") return String(number);
  if (number !== undefined && Number.isInteger(number) && fitsInteger(BigInt(number)))
    return String(BigInt(number));
  throw stray(cell, "an integer of 64 bits");
}

const isExactReal = (integer: bigint): boolean => BigInt(Number(integer)) === integer;

export function decodeFloat(cell: Stored): number {
  const number = cellNumber(cell);
  if (typeof number === "bigint" ? isExactReal(number) : Number.isFinite(number)) return Number(number);
  throw stray(cell, "a finite number that a Float holds exactly");
}

const integerCell = (value: Value): bigint => BigInt(value as string | number);
const realCell = (value: Value): number => value as number;

function exactRealCell(value: Value): bigint {
  const integer = integerCell(value);
  if (isExactReal(integer)) return integer;
  throw new ValueError("SQLite would round this integer, because the column is declared as a real number.");
}

export function numberCodec(kind: "Int" | "BigInt" | "Float", affinity: Affinity): Codec {
  const decode = { Int: decodeInt, BigInt: decodeBigInt, Float: decodeFloat }[kind];
  if (affinity === "text") return { decode, encode: numeralOf, ...byDecimalKey };
  if (kind === "Float") return { decode, encode: realCell, ...byCell(realCell) };
  return { decode, encode: affinity === "real" ? exactRealCell : integerCell, ...byCell(integerCell) };
}
