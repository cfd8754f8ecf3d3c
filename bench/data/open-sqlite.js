import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { atExit } from "../run/clean-up.js";
import { temporaryFolder } from "../run/temporary-folder.js";

function create(statements) {
  const url = join(temporaryFolder(), "chinook.sqlite");
  const database = new Sqlite(url);
  atExit(() => database.close());
  database.pragma("foreign_keys = off");
  database.exec(["begin", ...statements, "analyze", "commit"].join(";\n"));
  database.pragma("journal_mode = wal");
  return { url, rows: async (sql) => database.prepare(sql).all() };
}

export function openSqlite() {
  const memory = new Sqlite(":memory:");
  const version = memory.prepare("select sqlite_version()").pluck().get();
  memory.close();
  return { version, create };
}
