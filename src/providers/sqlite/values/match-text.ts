import { RowgateError } from "../../../errors/rowgate-error.js";
import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { TextMatch } from "../../dialect.js";
import type { ColumnNotes } from "./native.js";

const longestPattern = 10_000;

function like(text: Sql, pattern: string, ignoreCase: boolean): Sql {
  if (pattern.length > longestPattern) {
    throw new RowgateError("BAD_INPUT", `A pattern may have at most ${String(longestPattern)} characters.`);
  }
  return sql`_rowgate_like(${text}, ${bind(pattern)}, ${ignoreCase ? sql`1` : sql`0`})`;
}

/** SQLite's own LIKE and GLOB stop at a NUL and fold only ASCII, so neither is used. */
export function matchText(notes: ColumnNotes, reference: Sql, match: TextMatch, operand: string): Sql {
  const text = sql`cast(${reference} as text)`;
  const bound = bind(operand);
  // No UTF-8 text holds the byte FF, so the range ends after all that have the prefix, in any built-in collation.
  const withPrefix = (prefix: string, condition: Sql): Sql =>
    notes.hasTextIndex && prefix !== "" && !prefix.includes("\0")
      ? sql`(${reference} between ${bind(prefix)} and ${bind(prefix)} || x'ff' and ${condition})`
      : condition;
  const contains = sql`instr(${text}, ${bound}) > 0`;
  switch (match) {
    case "contains":
      return contains;
    case "startsWith":
      return withPrefix(operand, sql`instr(${text}, ${bound}) = 1`);
    case "endsWith":
      if (operand === "") return contains;
      return sql`(${contains} and substr(cast(${reference} as blob), -octet_length(${bound})) = cast(${bound} as blob))`;
    case "icontains":
      return like(text, `%${operand.replace(/[\\%_]/g, "\\$&")}%`, true);
    case "like":
      return withPrefix(operand.split(/[\\%_]/, 1)[0] ?? "", like(text, operand, false));
    case "ilike":
      return like(text, operand, true);
  }
}
