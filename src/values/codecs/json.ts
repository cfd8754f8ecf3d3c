import { ExactNumber, parseExactJson, stringifyExactJson } from "../exact-json.js";
import { JsonText } from "../json-text.js";
import { plainDecimal, trimZeros } from "../syntax/decimal.js";
import { expected, ValueError } from "../value-error.js";
import { type Codec, order } from "./codec.js";
import { compareStrings, stringCodec } from "./string.js";

export function readJson(text: string, read: (text: string) => unknown = parseExactJson): unknown {
  try {
    return read(text);
  } catch {
    throw expected("valid JSON", text);
  }
}

/** Refuses what `JSON.stringify` would silently turn into null or `{}`. */
function refuseLoss(_key: string, value: unknown): unknown {
  const lost =
    typeof value === "number"
      ? !Number.isFinite(value)
      : ["function", "symbol", "bigint"].includes(typeof value) ||
        (typeof value === "object" && value !== null && !Array.isArray(value) && Symbol.toStringTag in value);
  if (lost) throw expected("a value that JSON can hold", value);
  return value;
}

function parse(wire: unknown): JsonText {
  if (wire instanceof JsonText) return wire;
  if (wire === undefined) throw expected("a value that JSON can hold", wire);
  try {
    return new JsonText(stringifyExactJson(wire, refuseLoss));
  } catch (error) {
    if (error instanceof ValueError) throw error;
    throw new ValueError(
      "Expected a value that JSON can hold, but it contains itself or is nested too deeply.",
    );
  }
}

/** One spelling for each JSON value, whatever its spacing, its order of keys and its numbers' notation. */
export function normalizeJson(value: unknown): string {
  if (typeof value === "number" || value instanceof ExactNumber) {
    const text = String(value);
    const plain = /e[+-]?\d{4}/i.test(text) ? undefined : plainDecimal(text);
    return plain?.includes(".") ? trimZeros(plain).replace(/\.$/, "") : (plain ?? text);
  }
  if (Array.isArray(value)) return `[${value.map(normalizeJson).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).sort(([a], [b]) => order(a, b));
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${normalizeJson(item)}`).join()}}`;
}

export const jsonCodec: Codec<JsonText> = {
  parse,
  parseText(text) {
    readJson(stringCodec.parse(text, { kind: "String" }), JSON.parse);
    return new JsonText(text);
  },
  format: (value) => value.text,
  compare: (a, b) =>
    a.text === b.text
      ? 0
      : compareStrings(normalizeJson(parseExactJson(a.text)), normalizeJson(parseExactJson(b.text))),
};
