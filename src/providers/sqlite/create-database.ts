import Database from "better-sqlite3";
import { translateError } from "./errors/translate-error.js";

export type SeedRow = Readonly<Record<string, string | number | bigint | Uint8Array | null>>;

/** Makes a new file from a script, and fills its tables in the order given. Names are trusted, as the script is. */
export function createDatabase(
  path: string,
  script: string,
  tables: Readonly<Record<string, readonly SeedRow[]>>,
): void {
  const database = openNew(path);
  try {
    database.pragma("synchronous = extra");
    database.transaction(() => {
      database.exec(script);
      for (const [table, rows] of Object.entries(tables)) {
        const columns = Object.keys(rows[0] ?? {});
        const values = columns.map((column) => `@${column}`);
        const insert = database.prepare(`insert into ${table} (${columns.join()}) values (${values.join()})`);
        for (const row of rows) insert.run(row);
      }
    })();
  } finally {
    database.close();
  }
}

function openNew(path: string): Database.Database {
  try {
    return new Database(path);
  } catch (error) {
    throw translateError(error);
  }
}
