import { bytesToBase64, escapesToBase64, hexToBase64, isBase64 } from "../syntax/bytes.js";
import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

function parse(wire: unknown): string {
  if (typeof wire === "string" && isBase64(wire)) return wire;
  if (wire instanceof Uint8Array) return bytesToBase64(wire);
  throw expected('bytes in padded base64, such as "SGk="', wire);
}

export const binaryCodec: Codec<string> = {
  parse,
  parseText(text) {
    if (text.startsWith("\\x")) return hexToBase64(text);
    // Text without a backslash is taken for base64, as libgda's form could not be told from it. See
    // `parseLibgdaText`.
    return text.includes("\\") ? escapesToBase64(text) : parse(text);
  },
  format: String,
  compare: (a, b) => (a === b ? 0 : order(atob(a), atob(b))),
};
