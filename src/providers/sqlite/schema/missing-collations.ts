import Sqlite, { type Database } from "better-sqlite3";
import { foldName, tokenize } from "../../../sql/lexer.js";
import { identifier } from "../../../sql/sql.js";
import { ask } from "./pragmas.js";

// A program may register collations of its own, as Android does `LOCALIZED`. The driver has no way to.

const builtIn = ["binary", "nocase", "rtrim"];

/** The collations that a table and its indexes name, and that SQLite does not have. */
export function missingCollations(database: Database, table: string): string[] {
  const query =
    "select sql from sqlite_schema where tbl_name = ? and type in ('table', 'index') and sql like '%collate%'";
  const names = ask<{ sql: string }>(database, query, table).flatMap(({ sql }) =>
    tokenize(sql, "sqlite").filter((_token, index, tokens) => tokens[index - 1]?.word === "collate"),
  );
  return [...new Set(names.map(({ name }) => name))].filter((name) => !builtIn.includes(foldName(name)));
}

/** Whether comparing the column needs one of them, by itself or as a part of the primary key. */
export function lacksCollation(database: Database, table: string, column: string): boolean {
  const inKey = ask<{ coll: string }>(
    database,
    `select coll from pragma_index_list(?) as list, pragma_index_xinfo(list.name) as part
      where list.origin = 'pk' and part.key and part.name = ?`,
    table,
    column,
  );
  if (inKey.some(({ coll }) => !builtIn.includes(foldName(coll)))) return true;
  try {
    database.prepare(`select 1 from ${identifier(table).text} where ${identifier(column).text} < ''`);
    return false;
  } catch (error) {
    if (error instanceof Sqlite.SqliteError && error.code === "SQLITE_ERROR_MISSING_COLLSEQ") return true;
    throw error;
  }
}
