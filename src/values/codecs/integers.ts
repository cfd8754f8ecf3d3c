import { ExactNumber } from "../exact-json.js";
import { compareDecimals, exactText, wholeDecimal } from "../syntax/decimal.js";
import { expected } from "../value-error.js";
import { order, type Codec } from "./codec.js";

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

const surelyInRange = /^(?:0|-?[1-9]\d{0,17})$/;
const least = "-9223372036854775808";
const most = "9223372036854775807";

function parse(wire: unknown): string {
  if (typeof wire === "string" && surelyInRange.test(wire)) return wire;
  const digits = wholeDecimal(exactText(wire) ?? "");
  if (digits === undefined) throw expected('a whole number as a string, such as "9007199254740993"', wire);
  if (compareDecimals(digits, least) < 0 || compareDecimals(digits, most) > 0) {
    throw expected(`a whole number from ${least} to ${most}`, wire);
  }
  return digits;
}

export const bigIntCodec: Codec<string> = {
  parse,
  parseText: (text) => parse(text.trim()),
  format: String,
  compare: compareDecimals,
};
