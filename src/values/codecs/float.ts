import { ExactNumber } from "../exact-json.js";
import { decimalPattern } from "../syntax/decimal.js";
import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

function fromText(text: string, given: unknown): number {
  const value = decimalPattern.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(value)) throw expected("a finite number", given);
  if (value === 0 && /^[^eE1-9]*[1-9]/.test(text))
    throw expected("a number that is not too small for a Float", given);
  return value;
}

export const floatCodec: Codec<number> = {
  parse(wire) {
    if (typeof wire === "number" && Number.isFinite(wire)) return wire;
    if (wire instanceof ExactNumber) return fromText(wire.text, wire);
    throw expected("a finite number", wire);
  },
  fit(value, { bits }) {
    if (bits !== 32) return value;
    const form = "a number that single precision can hold";
    if (!Number.isFinite(Math.fround(value))) throw expected(form, value);
    const stored = throughSingle(value);
    if (stored !== value) throw expected(form, value, `The nearest is ${stored}.`);
    return value;
  },
  parseText: (text) => fromText(text.trim(), text),
  format: (value) => (Object.is(value, -0) ? "-0" : String(value)),
  compare: order,
};

/** What PostgreSQL gives back for `value` from a `real` column: the shortest decimal that names the same single. */
function throughSingle(value: number): number {
  const size = Math.abs(value);
  // In this range, whole numbers and six digits always survive.
  if (size <= 2 ** 24 && (Number.isInteger(size) || (size > 1e-37 && Number(size.toPrecision(6)) === size))) {
    return value;
  }
  const single = Math.fround(size);
  const [mantissa = "", exponent] = single.toExponential(40).split("e");
  const digits = mantissa.replace(".", "");
  for (let length = 1; length <= 9; length++) {
    const below = Number(digits.slice(0, length));
    const rest = digits.slice(length);
    const roundsUp = /^50*$/.test(rest) ? below % 2 === 1 : rest > "5";
    // Try the farther candidate too: singles lie twice as far apart above a power of two as below it.
    for (const candidate of roundsUp ? [below + 1, below] : [below, below + 1]) {
      const decimal = Number(`${candidate}e${Number(exponent) - length + 1}`);
      if (names(decimal, single)) return Math.sign(value) * decimal;
    }
  }
  return Math.fround(value);
}

/** A decimal that is halfway between two singles names neither. */
function names(decimal: number, single: number): boolean {
  const mirror = 2 * decimal - single;
  return Math.fround(decimal) === single && (decimal === single || Math.fround(mirror) !== mirror);
}
