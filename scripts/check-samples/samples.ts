import { chmod, copyFile, readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Engine, sqlite, type TestDatabase } from "../../test/support/engines.js";

export function samplePath(path: string): string {
  return join(process.env.SAMPLE_DATA ?? "", path);
}

export async function copySqliteSample(path: string): Promise<TestDatabase> {
  const database = await sqlite.createDatabase("");
  await copyFile(samplePath(path), database.url);
  await chmod(database.url, 0o600);
  return database;
}

/** Its `query` takes names in snake case, as the PostgreSQL edition has them; SQLite's are in Pascal case. */
export async function createChinook(engine: Engine): Promise<TestDatabase> {
  if (engine.name === "postgres") {
    return engine.createDatabase(await readFile(samplePath("chinook/chinook-postgres.sql"), "utf8"));
  }
  const database = await copySqliteSample("chinook/chinook.sqlite");
  return { ...database, query: (sql, params) => database.query(sql.replaceAll("_", ""), params) };
}
