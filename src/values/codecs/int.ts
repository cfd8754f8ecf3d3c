import { ExactNumber } from "../exact-json.js";
import { wholeDecimal } from "../syntax/decimal.js";
import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

const short = /^-?\d{1,10}$/;

function checked(value: unknown, given: unknown): number {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  throw expected("a whole number from -2147483648 to 2147483647", given);
}

const fromText = (text: string): number => Number(short.test(text) ? text : wholeDecimal(text.trim()));

export const intCodec: Codec<number> = {
  parse: (wire) => checked(wire instanceof ExactNumber ? fromText(wire.text) : wire, wire),
  fit(value, { bits }) {
    if (bits === 16 && (value < -32768 || value > 32767)) {
      throw expected("a whole number from -32768 to 32767", value);
    }
    return value;
  },
  parseText: (text) => checked(fromText(text), text),
  format: String,
  compare: order,
};
