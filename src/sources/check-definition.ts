import { z } from "zod/v3";
import { configurationError } from "../config/configuration-error.js";
import {
  anyText,
  flag,
  hook,
  listOf,
  recordOf,
  settings,
  text,
  wholeNumber,
} from "../config/schema-parts.js";
import type { OpenModel } from "./model-definition.js";

const column = settings({
  type: text,
  values: listOf(anyText).refine(
    (labels) => labels.length > 0 && new Set(labels).size === labels.length,
    "expected one or more labels, each once.",
  ),
  description: anyText,
  default: z.unknown(),
  compute: hook,
  maxLength: wholeNumber(),
  precision: wholeNumber(),
  scale: z.custom((scale) => Number.isInteger(scale) && Number(scale) >= 0, "expected a count of digits."),
  zoned: flag,
})
  .partial()
  .extend({ type: text });

const functions = [
  "rows",
  "slice",
  "count",
  "find",
  "version",
  "readBlob",
  "insert",
  "update",
  "delete",
  "transaction",
  "close",
];

const definitionSchema = settings({
  columns: z.unknown(),
  description: anyText,
  key: listOf(text),
  sorted: flag,
  order: listOf(anyText),
  inferred: listOf(anyText),
  notices: listOf(anyText),
  isCopiedAhead: flag,
  ...Object.fromEntries(functions.map((name) => [name, hook])),
})
  .partial()
  .extend({
    columns: recordOf(z.preprocess((given) => (typeof given === "string" ? { type: given } : given), column)),
  });

/** Checks the form of what a model's `open` gave. `describeModel` checks its columns. */
export function checkDefinition(name: string, definition: unknown): asserts definition is OpenModel {
  const path = ["sources", name];
  const [issue] = definitionSchema.safeParse(definition).error?.issues ?? [];
  if (issue) throw configurationError([...path, ...issue.path], issue.message);
  const model = definition as OpenModel;
  if (!model.rows && !model.slice) {
    throw configurationError(path, "the model cannot be read. Give it rows() or slice().");
  }
  const needsKey = (["sorted", "find", "readBlob", "update", "delete"] as const).find((part) => model[part]);
  if (needsKey && !model.key?.length) {
    throw configurationError([...path, needsKey], "this needs a key. Name its columns in key.");
  }
}
