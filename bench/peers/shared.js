import { poolSize, sqliteSynchronous } from "../run/settings.js";

export const [engine, url] = process.argv.slice(2);

export async function openPool() {
  const { default: pg } = await import("pg");
  // Connections, and so their prepared statements, last while the other contestants take their turns.
  return new pg.Pool({ connectionString: url, max: poolSize, idleTimeoutMillis: 0 });
}

export async function openFile() {
  const { default: Sqlite } = await import("better-sqlite3");
  const database = new Sqlite(url, { fileMustExist: true });
  database.pragma(`synchronous = ${sqliteSynchronous}`);
  return database;
}

export function listen(server) {
  server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/graphql`));
}
