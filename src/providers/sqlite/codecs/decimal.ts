import { Decimal } from "decimal.js";
import { trimZeros } from "../../../values/syntax/decimal.js";
import { numberIn } from "../values/affinity.js";
import type { Stored } from "./codec.js";

/** A real at 15 significant digits, the most that survive the trip from decimal to binary and back. */
export function realDecimal(real: number): string {
  const text = String(real);
  if (text.length <= 15 && !text.includes("e")) return text;
  return new Decimal(real.toPrecision(15)).toFixed();
}

/** The number in a cell, in plain notation, or "NaN" or an infinity. */
export function cellDecimal(cell: Stored): string | undefined {
  if (typeof cell === "number") return realDecimal(cell);
  if (typeof cell === "bigint") return String(cell);
  if (typeof cell !== "string") return undefined;
  if (/^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|NaN|-?Infinity)$/.test(cell)) return cell;
  const number = numberIn(cell);
  // A huge exponent would be spelt out in full.
  const isModest = number !== undefined && !/e[+-]?\d{4}|\0/i.test(cell);
  return isModest ? new Decimal(cell.trim()).toFixed() : undefined;
}

const unboundedKeys: Partial<Record<string, string>> = { "-Infinity": "1", Infinity: "5", NaN: "6" };

/** A text that sorts as the decimal does, with NaN last as in PostgreSQL. */
export function decimalKey(text: string): string {
  const plain = text.includes("e") ? new Decimal(text).toFixed() : text;
  const first = plain.search(/[1-9]/);
  if (first < 0) return unboundedKeys[plain] ?? "3";
  const point = plain.includes(".") ? plain.indexOf(".") : plain.length;
  const exponent = first < point ? point - first : point - first + 1;
  const magnitude = String(exponent + 500_000_000) + trimZeros(plain.slice(first).replace(".", ""));
  if (!plain.startsWith("-")) return `4${magnitude}`;
  return `2${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}
