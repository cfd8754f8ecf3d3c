import type { ColumnInfo } from "../../../catalog/table-info.js";
import { ValueError } from "../../../values/value-error.js";
import { numberIn, storedText } from "../values/affinity.js";
import { codecFor } from "../codecs/codec-for.js";
import type { Stored } from "../codecs/codec.js";
import { cellText } from "../codecs/text-codec.js";
import { tokenize } from "../../../sql/lexer.js";
import type { Inference } from "./infer-column.js";

function constantOf(expression: string): Stored | undefined {
  const number = numberIn(expression);
  if (number !== undefined) return number;
  const [token, ...rest] = tokenize(expression, "sqlite");
  if (token?.word === "x" && rest.length === 1 && rest[0]?.kind === "string")
    return Buffer.from(rest[0].name, "hex");
  if (!token || rest.length > 0 || /^(?:current_(?:time|date|timestamp)$|\d)/.test(token.word))
    return undefined;
  if (token.word === "true" || token.word === "false") return token.word === "true" ? 1n : 0n;
  // Here SQLite takes a name, quoted or not, for a string.
  return token.name;
}

/** A column's default, and the SQL that gives it in an update. */
export function columnDefault(
  expression: string | null,
  { type, notes }: Inference,
): { readonly default?: ColumnInfo["default"]; readonly sql?: string } {
  if (expression === null || /^null$/i.test(expression)) return {};
  const constant = constantOf(expression);
  if (constant === undefined) return { default: {}, sql: expression };
  const sql = typeof constant === "string" ? `'${constant.replaceAll("'", "''")}'` : expression;
  const isConverted = notes.affinity !== "blob" && !(constant instanceof Uint8Array);
  try {
    const cell = isConverted ? storedText(notes.affinity, cellText(constant)) : constant;
    return { default: { value: codecFor(type, notes).decode(cell) }, sql };
  } catch (error) {
    if (error instanceof ValueError) return { default: {}, sql };
    throw error;
  }
}
