import type { ColumnInfo } from "../../../catalog/table-info.js";
import { tokenize } from "../../../sql/lexer.js";
import { fitValue, parseValue } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { ValueType } from "../../../values/value-type.js";
import type { Native } from "../values/native.js";
import { textDecoder } from "../codecs/text-decoder.js";

/** The text of a literal with at most one cast, such as `'a'::text` or `(1)::numeric`. Null for NULL. */
function literalOf(expression: string): string | null | undefined {
  const tokens = tokenize(expression, "postgres");
  const castAt = tokens.findIndex(({ word }) => word === ":");
  const value = castAt < 0 ? tokens : tokens.slice(0, castAt);
  const isTypeName = tokens
    .slice(value.length + 2)
    .every(({ kind, word }) => (kind === "symbol" ? ".(),[]".includes(word) : kind !== "string"));
  if (!isTypeName) return undefined;
  if (value.length === 1 && value[0]?.text.startsWith("'")) return value[0].name;
  const bare = value.map(({ text }) => text).join("");
  if (bare === "NULL") return null;
  return bare === "true" || bare === "false" ? bare : /^\(?([\d.]+)\)?$/.exec(bare)?.[1];
}

/** Reads a default as `pg_get_expr` prints it. */
export function columnDefault(
  expression: string | null,
  type: ValueType,
  native: Native,
): ColumnInfo["default"] {
  const text = expression === null ? null : literalOf(expression);
  if (text === null) return undefined;
  if (text === undefined || native.largeObject) return {};
  try {
    return { value: fitValue(type, parseValue(type, textDecoder(type, native)(text))) };
  } catch (error) {
    // The database would convert this constant first, so only it knows the value.
    if (error instanceof ValueError) return {};
    throw error;
  }
}
