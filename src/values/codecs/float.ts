import { ExactNumber } from "../exact-json.js";
import { decimalPattern } from "../syntax/decimal.js";
import { throughSingle } from "../syntax/single-precision.js";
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
