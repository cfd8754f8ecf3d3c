import { openPostgres } from "./open-postgres.js";
import { openSqlite } from "./open-sqlite.js";
import { tableStatements } from "./table-statements.js";

/** `create(tables)` makes a filled database, which is removed when the run ends. */
export async function openEngine(engine) {
  const { version, create } = await (engine === "postgres" ? openPostgres() : openSqlite());
  return {
    engine,
    version,
    create: async (tables) => ({
      engine,
      ...(await create(tables.flatMap((table) => tableStatements(engine, table)))),
    }),
  };
}
