import { expected } from "../value-error.js";
import type { Codec } from "./codec.js";

const words = new Map([
  ...["true", "t", "yes", "y", "on", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "off", "0"].map((word) => [word, false] as const),
]);

export const booleanCodec: Codec<boolean> = {
  parse(wire) {
    if (typeof wire !== "boolean") throw expected("true or false", wire);
    return wire;
  },
  parseText(text) {
    const value = words.get(text) ?? words.get(text.trim().toLowerCase());
    if (value === undefined) throw expected("true or false", text);
    return value;
  },
  format: String,
  compare: (a, b) => Number(a) - Number(b),
};
