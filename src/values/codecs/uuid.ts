import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

const hyphenated = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const bare = /^([\da-f]{8})([\da-f]{4})([\da-f]{4})([\da-f]{4})([\da-f]{12})$/i;

function parse(wire: unknown): string {
  if (typeof wire === "string" && hyphenated.test(wire)) return wire.toLowerCase();
  throw expected('a UUID such as "123e4567-e89b-12d3-a456-426614174000"', wire);
}

export const uuidCodec: Codec<string> = {
  parse,
  parseText(text) {
    if (hyphenated.test(text)) return text.toLowerCase();
    const unbraced = text.trim().replace(/^\{(.*)\}$/, "$1");
    return parse(unbraced.replace(bare, "$1-$2-$3-$4-$5"));
  },
  format: String,
  compare: order,
};
