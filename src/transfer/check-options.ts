import { z, type ZodRawShape } from "zod/v3";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import { readableFormats } from "../formats/rows/row-file.js";
import { writableFormats } from "../formats/rows/row-writer.js";
import { importModes, type ExportOptions, type ImportOptions } from "./options.js";

const flag = z.boolean({ message: "Give true or false" });
const names = z.array(z.string()).nonempty("Name at least one field");

export const exportShape = {
  format: z.enum(writableFormats),
  columns: names,
  where: z.unknown(),
  orderBy: z.unknown(),
  params: z.record(z.unknown()),
  raw: flag,
} satisfies Record<keyof ExportOptions, unknown>;

export const importShape = {
  mode: z.enum(importModes),
  on: names,
  map: z.record(z.string()),
  dryRun: flag,
  ignoreUnknown: flag,
  allowEmpty: flag,
  allowCascade: flag,
  format: z.enum(readableFormats),
  encoding: z.string().min(1),
  separator: z.string().regex(/^[^\r\n]$/, "Give one character"),
  quote: z.string().regex(/^[^\s]?$/, "Give one character, or none"),
  header: z.custom((value) => typeof value === "boolean" || (Number.isSafeInteger(value) && value > 0), {
    message: "Give true, false or a line's number",
  }),
  null: z.string(),
  keepSpaces: flag,
  raw: flag,
  decimal: z.enum(["point", "comma"]),
  dateOrder: z.enum(["dmy", "mdy"]),
  bytes: z.enum(["base64", "libgda"]),
  utc: flag,
} satisfies Record<keyof ImportOptions, unknown>;

/** A misspelt option must not be passed over: it might have been `dryRun`. */
export function checkOptions(shape: ZodRawShape, options: object): void {
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(shape, name));
  if (unknown !== undefined) {
    const shown = JSON.stringify(unknown.slice(0, 100));
    throw new RowgateError(
      "BAD_INPUT",
      `There is no option ${shown}.${suggest(unknown, Object.keys(shape))}`,
    );
  }
  const [issue] = z.object(shape).partial().safeParse(options).error?.issues ?? [];
  if (issue)
    throw new RowgateError("BAD_INPUT", `In ${issue.path.join(".")}: ${issue.message.slice(0, 300)}.`);
}

export function checkImportOptions(options: ImportOptions): void {
  checkOptions(importShape, options);
  const { separator, quote = '"', on, mode = "append" } = options;
  if (separator === quote) throw new RowgateError("BAD_INPUT", "The separator and the quote must differ.");
  if (on && mode === "append")
    throw new RowgateError("BAD_INPUT", "--on needs --mode upsert or --mode replace.");
}
