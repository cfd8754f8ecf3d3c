import { bind, sql, trusted, type Cell, type Sql } from "../../../sql/sql.js";
import { isMalformed } from "./malformed-text.js";

/** Leaves a malformed text's lone surrogates unescaped, so that the list is bound with the bytes they stand for. */
function malformedJson(text: string): string {
  return `"${text.replace(/[^ -\uffff]|["\\]/g, (special) => JSON.stringify(special).slice(1, -1))}"`;
}

function cellJson(cell: Cell): string {
  if (typeof cell === "bigint") return String(cell);
  if (cell instanceof Uint8Array) return `["${Buffer.from(cell).toString("hex")}"]`;
  if (isMalformed(cell)) return malformedJson(cell as string);
  if (typeof cell !== "number") return JSON.stringify(cell);
  // Without an exponent, the digits of a large real would be read as a different integer.
  return Number.isFinite(cell) ? cell.toExponential() : `${cell < 0 ? "-" : ""}9e999`;
}

const listJson = (cells: readonly Cell[]): string => `[${cells.map(cellJson).join()}]`;

/** Any number of cells as one bound value, and so as one prepared statement. Read with `listedCell`. */
export function cellList(cells: readonly Cell[]): Sql {
  return sql`json_each(${bind(listJson(cells))})`;
}

export function listedCell(alias: Sql): Sql {
  return sql`coalesce(${alias}.atom, unhex(${alias}.value ->> 0))`;
}

/** The same for rows of cells. Read with `listedRowCell`. */
export function rowList(rows: readonly (readonly Cell[])[]): Sql {
  return sql`json_each(${bind(`[${rows.map(listJson).join()}]`)})`;
}

export function listedRowCell(alias: Sql, index: number): Sql {
  const at = trusted(String(index));
  return sql`coalesce(unhex(${alias}.value ->> '$[${at}][0]'), ${alias}.value ->> ${at})`;
}

const item = sql`_rowgate_item`;
const itemCell = listedCell(item);

export function isAmong(expression: Sql, cells: readonly Cell[]): Sql {
  return sql`${expression} in (select ${itemCell} from ${cellList(cells)} as ${item})`;
}
