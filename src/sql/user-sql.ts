import { RowgateError } from "../errors/rowgate-error.js";
import { stringifyExactJson } from "../values/exact-json.js";
import { splitStatement } from "./split-statement.js";
import { bind, empty, join, trusted, type Cell, type Sql } from "./sql.js";

/** The fault is in the operator's hook, and nothing that a client sends can cure it. */
function fail(problem: string): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", `A hook's query was refused. ${problem}`);
}

function toCell(value: unknown, position: number): Cell {
  if (value === null || value instanceof Uint8Array) return value;
  if (typeof value === "string" || typeof value === "bigint") return value;
  // SQLite takes a number for a REAL, and would match 1 with a text column's '1.0'.
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : value;
  // SQLite stores these numbers, and PostgreSQL reads them as a boolean's text.
  if (typeof value === "boolean") return value ? 1n : 0n;
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "object") return stringifyExactJson(value);
  throw fail(
    `Value ${String(position)} is ${value === undefined ? "undefined" : `a ${typeof value}`}. For NULL, pass null.`,
  );
}

/** Binds a hook's values to `$1` or `?` marks. Beside a `$1`, or with no values, `?` is PostgreSQL's operator. */
export function bindUserSql(text: string, params: readonly unknown[]): Sql {
  let parts = splitStatement(text, (mark) => mark.startsWith("$"), fail);
  if (parts.length === 1 && params.length > 0)
    parts = splitStatement(text, (mark) => mark.startsWith("?"), fail);
  let highest = 0;
  const fragments = parts.map((part) => {
    if (typeof part === "string") return trusted(part);
    const position = part.text === "?" ? highest + 1 : Number(part.text.slice(1));
    if (position < 1 || position > params.length) {
      throw fail(`The SQL asks for value ${String(position)}, and ${String(params.length)} were given.`);
    }
    highest = Math.max(highest, position);
    return bind(toCell(params[position - 1], position));
  });
  if (highest < params.length) {
    throw fail(`${String(params.length)} values were given, and the SQL asks for ${String(highest)}.`);
  }
  return join(fragments, empty);
}
