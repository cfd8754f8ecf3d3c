import { createServer } from "node:http";
import { buildSchema } from "drizzle-graphql";
import { createYoga } from "graphql-yoga";
import { drizzleSchema } from "./drizzle-schema.js";
import { engine, listen, openFile, openPool } from "./shared.js";

async function onPostgres() {
  const core = await import("drizzle-orm/pg-core");
  const { drizzle } = await import("drizzle-orm/node-postgres");
  return drizzle(await openPool(), { schema: drizzleSchema(core.pgTable, core) });
}

async function onSqlite() {
  const core = await import("drizzle-orm/sqlite-core");
  const { drizzle } = await import("drizzle-orm/better-sqlite3");
  return drizzle(await openFile(), { schema: drizzleSchema(core.sqliteTable, core) });
}

const { schema } = buildSchema(await (engine === "postgres" ? onPostgres() : onSqlite()));
listen(createServer(createYoga({ schema, graphiql: false, logging: "warn" })));
