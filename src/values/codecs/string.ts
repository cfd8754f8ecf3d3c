import { expected, ValueError } from "../value-error.js";
import { type Codec, order } from "./codec.js";

const loneSurrogate = /\p{Surrogate}/u;

function parse(wire: unknown): string {
  if (typeof wire !== "string") throw expected("a string", wire);
  if (loneSurrogate.test(wire)) {
    throw expected("valid Unicode text", wire, "It holds half of a surrogate pair, which cannot be stored.");
  }
  return wire;
}

function countCharacters(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; index += (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1) count++;
  return count;
}

/** By code point, as both engines' binary collations do. `<` would put emoji before U+E000 to U+FFFF. */
export function compareStrings(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return order(a.codePointAt(index) ?? -1, b.codePointAt(index) ?? -1);
}

export const stringCodec: Codec<string> = {
  parse,
  fit(value, { maxLength }) {
    if (maxLength === undefined || value.length <= maxLength) return value;
    const length = countCharacters(value);
    if (length <= maxLength) return value;
    const noun = maxLength === 1 ? "character" : "characters";
    throw new ValueError(`Expected at most ${maxLength} ${noun}, but got ${length}.`);
  },
  parseText: parse,
  format: String,
  compare: compareStrings,
};
