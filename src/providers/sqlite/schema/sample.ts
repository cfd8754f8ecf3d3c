import Sqlite, { type Database } from "better-sqlite3";
import { empty, identifier, join, sql, trusted, type Cell, type Sql } from "../../../sql/sql.js";
import type { Stored } from "../codecs/codec.js";
import { encodingOf, fromHex, hasReplacement, selectAsHex } from "../values/malformed-text.js";

/** Reaching a column that lies behind large blobs takes time, though no memory. */
const budgetMs = 250;

/**
 * Whether the cell is the marker for a text that was too long to load: a blob of a length that no sampled blob
 * has.
 */
export function isLongText(cell: Stored): boolean {
  return cell instanceof Uint8Array && cell.length === 1;
}

/** `typeof` and `octet_length` do not load a value. Of blobs, only one that may be a UUID is kept. */
function peek(name: string): Sql {
  const column = identifier(name);
  return sql`case typeof(${column}) when 'blob' then iif(octet_length(${column}) = 16, ${column}, x'')
    when 'text' then iif(octet_length(${column}) > 200, x'00', ${column}) else ${column} end`;
}

export function sampleQuery(source: Sql, columns: readonly string[], size: number, order: Sql = empty): Sql {
  return sql`select ${join(columns.map(peek))} from ${source}${order} limit ${trusted(String(size))}`;
}

export function cellsOf(rows: readonly (readonly Cell[])[], column: number): Stored[] {
  return rows.map((row) => row[column] ?? null).filter((cell) => cell !== null);
}

function collect(database: Database, { text }: Sql): Cell[][] {
  const rows = collectInTime(database, text);
  const altered = rows.find(hasReplacement);
  if (!altered) return rows;
  const encoding = encodingOf(database);
  return collectInTime(database, selectAsHex(text, altered.length)).map((row) => fromHex(row, encoding));
}

function collectInTime(database: Database, query: string): Cell[][] {
  const rows: Cell[][] = [];
  const stopAt = performance.now() + budgetMs;
  try {
    for (const row of database.prepare<[], Cell[]>(query).raw().iterate()) {
      if (rows.push(row) >= 10 && performance.now() > stopAt) break;
    }
  } catch (error) {
    // A generated column that fails for one row should not hide the table.
    if (!(error instanceof Sqlite.SqliteError && error.code === "SQLITE_ERROR")) throw error;
  }
  return rows;
}

/** Up to `size` rows from each end, in the order of `address`. Without one, only from the start. */
export function sampleTable(
  database: Database,
  table: string,
  columns: readonly string[],
  address: Sql | undefined,
  size: number,
): { readonly rows: Cell[][]; readonly isWhole: boolean } {
  const end = (direction: Sql): Cell[][] =>
    collect(
      database,
      sampleQuery(identifier(table), columns, size, address && sql` order by ${address} ${direction}`),
    );
  const first = end(sql`asc`);
  const rowAt = database.prepare(`select 1 from ${identifier(table).text} limit 1 offset ?`);
  const hasMore = (count: number): boolean => rowAt.get(BigInt(count)) !== undefined;
  const rows = address && hasMore(first.length) ? [...first, ...end(sql`desc`)] : first;
  return { rows, isWhole: !hasMore(rows.length) };
}
