import { order } from "../codecs/codec.js";
import { ExactNumber } from "../exact-json.js";
import { expected } from "../value-error.js";

/** Far past any double, and small enough that a few bytes of input cannot ask for much memory. */
const maxExponent = 1000;

export const decimalPattern = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** Plain notation with no leading zeros, keeping trailing ones; undefined if `text` is not a number. */
export function plainDecimal(text: string): string | undefined {
  const match = decimalPattern.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  if (Math.abs(Number(exponent)) > maxExponent) {
    throw expected(`an exponent from -${maxExponent} to ${maxExponent}`, text);
  }
  const point = whole.length + Number(exponent);
  const digits = ("0".repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const after = digits.slice(Math.max(0, point));
  return (sign === "-" && /[1-9]/.test(digits) ? "-" : "") + before + (after && `.${after}`);
}

/** The text of a wire value for an exact type. A JSON number passes only if no parser could have rounded it. */
export function exactText(wire: unknown): string | undefined {
  if (typeof wire === "string") return wire;
  if (typeof wire === "bigint") return String(wire);
  if (typeof wire !== "number" && !(wire instanceof ExactNumber)) return undefined;
  const text = String(wire);
  const plain = plainDecimal(text);
  if (plain === undefined) return undefined;
  const significant = trimZeros(plain.replace(".", "").replace(/^-?0*/, ""));
  if (significant.length > 15 || Math.abs(Number(text)) > Number.MAX_SAFE_INTEGER) {
    throw expected(
      "a JSON number below 2^53 with at most 15 significant digits",
      wire,
      "Send it as a string, which keeps every digit.",
    );
  }
  return plain;
}

/** The digits of a whole number in any notation, such as "1e3" or "7.0". */
export function wholeDecimal(text: string): string | undefined {
  return /^(-?\d+)(?:\.0+)?$/.exec(plainDecimal(text) ?? "")?.[1];
}

/** A loop, because `/0+$/` takes quadratic time on a long run of zeros. */
export function trimZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

export function splitDecimal(plain: string): { negative: boolean; whole: string; fraction: string } {
  const negative = plain.startsWith("-");
  const point = plain.indexOf(".");
  return {
    negative,
    whole: plain.slice(negative ? 1 : 0, point < 0 ? undefined : point),
    fraction: point < 0 ? "" : plain.slice(point + 1),
  };
}

export function compareDecimals(a: string, b: string): number {
  const [left, right] = [splitDecimal(a), splitDecimal(b)];
  if (left.negative !== right.negative) return left.negative ? -1 : 1;
  const [low, high] = left.negative ? [right, left] : [left, right];
  return (
    order(low.whole.length, high.whole.length) ||
    order(low.whole, high.whole) ||
    order(trimZeros(low.fraction), trimZeros(high.fraction))
  );
}
