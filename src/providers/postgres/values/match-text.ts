import { bind, sql, trusted, type Sql } from "../../../sql/sql.js";
import type { TextMatch } from "../../dialect.js";
import { checkText } from "../connections/batch.js";
import type { Native } from "./native.js";

function patternFor(match: TextMatch, operand: string): string {
  if (match === "like" || match === "ilike") return operand;
  const literal = operand.replaceAll(/[\\%_]/g, "\\$&");
  return `${match === "startsWith" ? "" : "%"}${literal}${match === "endsWith" ? "" : "%"}`;
}

/** Matches under the column's own collation wherever that gives the right answer, so that its indexes can be used. */
export function matchText(native: Native, reference: Sql, match: TextMatch, operand: string): Sql {
  const ignoresCase = match === "icontains" || match === "ilike";
  const collation = (ignoresCase ? native.foldCollation : undefined) ?? (native.looseCollation ? '"C"' : "");
  // Casting an inet to text would add a mask that its value is not shown with.
  const text = native.builtin === "inet" ? sql`pg_catalog.abbrev(${reference})` : sql`${reference}::text`;
  const operator = trusted(`${collation && ` collate ${collation}`} ${ignoresCase ? "ilike" : "like"}`);
  return sql`${text}${operator} ${bind(patternFor(match, checkText(operand)))}::text`;
}
