import { compareDecimals, exactText, plainDecimal, splitDecimal, trimZeros } from "../syntax/decimal.js";
import { expected } from "../value-error.js";
import type { ScalarType } from "../value-type.js";
import { type Codec, order } from "./codec.js";

const canonical = /^(?!-[0.]*$)-?(?:0|[1-9]\d{0,99})(?:\.\d{1,99})?$/;

/** PostgreSQL's limits, and its order of the values that are not numbers. */
const maxWholeDigits = 131_072;
const maxDecimals = 16_383;
const ranks = new Map([
  ["-Infinity", -1],
  ["Infinity", 1],
  ["NaN", 2],
]);

function parse(wire: unknown): string {
  if (typeof wire === "string" && (canonical.test(wire) || ranks.has(wire))) return wire;
  const plain = plainDecimal(exactText(wire) ?? "");
  if (plain === undefined) throw expected('a decimal number as a string, such as "1.50"', wire);
  const { whole, fraction } = splitDecimal(plain);
  if (whole.length > maxWholeDigits || fraction.length > maxDecimals) {
    throw expected(`at most ${maxWholeDigits} digits before the point and ${maxDecimals} after it`, wire);
  }
  return plain;
}

function parseText(text: string): string {
  if (canonical.test(text)) return text;
  const trimmed = text.trim();
  if (/^nan$/i.test(trimmed)) return "NaN";
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? "-Infinity" : "Infinity";
  return parse(trimmed);
}

function fit(value: string, { precision, scale }: ScalarType): string {
  if ((precision === undefined && scale === undefined) || value === "NaN") return value;
  // Most values have the column's scale already.
  const point = value.indexOf(".");
  if (point >= 0 && value.length - point - 1 === scale && point + scale <= (precision ?? Infinity))
    return value;
  if (value.endsWith("Infinity")) {
    if (precision !== undefined) throw expected("a finite number", value);
    return value;
  }
  const { negative, whole, fraction } = splitDecimal(value);
  const decimals = trimZeros(fraction);
  if (scale !== undefined && scale < 0) {
    if (decimals !== "" || (whole !== "0" && !whole.endsWith("0".repeat(-scale)))) {
      throw expected(`a multiple of 1${"0".repeat(-scale)}`, value);
    }
  } else if (scale !== undefined && decimals.length > scale) {
    throw expected(scale === 0 ? "a whole number" : `at most ${count(scale, "decimal")}`, value);
  }
  if (precision !== undefined) {
    const room = precision - (scale ?? Math.min(precision, decimals.length));
    if (magnitude(whole, decimals) > room) {
      const bound = room > 0 ? `at most ${count(room, "digit")} before the point` : below(room);
      throw expected(scale === undefined ? `at most ${count(precision, "digit")}` : bound, value);
    }
    if (scale === undefined && decimals.length > precision) {
      throw expected(`at most ${count(precision, "digit")}`, value);
    }
  }
  if (scale === undefined || fraction.length === scale) return value;
  return (negative ? "-" : "") + whole + (scale > 0 ? `.${decimals.padEnd(scale, "0")}` : "");
}

/** The least power of ten that is above the number's size. */
function magnitude(whole: string, decimals: string): number {
  if (whole !== "0") return whole.length;
  return decimals === "" ? -Infinity : -decimals.search(/[1-9]/);
}

function below(power: number): string {
  const limit = power === 0 ? "1" : `0.${"1".padStart(-power, "0")}`;
  return `a number above -${limit} and below ${limit}`;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function compare(a: string, b: string): number {
  const [left, right] = [ranks.get(a) ?? 0, ranks.get(b) ?? 0];
  return left === 0 && right === 0 ? compareDecimals(a, b) : order(left, right);
}

export const numericCodec: Codec<string> = { parse, fit, parseText, format: String, compare };
