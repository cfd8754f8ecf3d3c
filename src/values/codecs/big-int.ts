import { compareDecimals, exactText, wholeDecimal } from "../syntax/decimal.js";
import { expected } from "../value-error.js";
import type { Codec } from "./codec.js";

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
