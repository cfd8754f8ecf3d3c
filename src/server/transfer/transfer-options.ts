import { ZodBoolean, type ZodRawShape } from "zod/v3";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { WritableFormat } from "../../formats/rows/row-writer.js";
import {
  readHeader,
  readJson,
  readMapping,
  readNames,
  readOrder,
  readSeparator,
} from "../../transfer/option-text.js";

export const mediaTypes: Readonly<Record<WritableFormat, string>> = {
  csv: "text/csv",
  json: "application/json",
  ndjson: "application/x-ndjson",
  xml: "application/xml",
  table: "text/plain",
};

type Reader = (text: string, earlier: never) => unknown;

const repeatable = new Map<string, Reader>([
  ["columns", readNames],
  ["on", readNames],
  ["map", readMapping],
]);
const single = new Map<string, Reader>([
  ["where", readJson],
  ["params", readJson],
  ["orderBy", readOrder],
  ["separator", readSeparator],
  ["header", readHeader],
]);
const flags = new Map([
  ...["", "true", "1"].map((text) => [text, true] as const),
  ...["false", "0"].map((text) => [text, false] as const),
]);

/** A query string as options, not yet checked. A name may be spelt as the command's flag or as the library's key. */
export function readQuery(search: string, shape: ZodRawShape): Record<string, unknown> {
  const options = new Map<string, unknown>();
  for (const [spelt, text] of new URLSearchParams(search)) {
    const name = spelt.replace(/-([a-z])/g, (_dash, letter: string) => letter.toUpperCase());
    try {
      if (options.has(name) && !repeatable.has(name))
        throw new RowgateError("BAD_INPUT", "Give it only once.");
      const read = repeatable.get(name) ?? single.get(name);
      if (read) options.set(name, read(text, options.get(name) as never));
      else options.set(name, shape[name] instanceof ZodBoolean ? (flags.get(text) ?? text) : text);
    } catch (error) {
      if (!(error instanceof RowgateError)) throw error;
      throw new RowgateError("BAD_INPUT", `In ${name.slice(0, 100)}: ${error.message}`);
    }
  }
  return Object.fromEntries(options);
}
