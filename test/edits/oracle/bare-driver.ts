import { readFileSync, writeFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { postgres, sqlite, uniqueName, type TestDatabase } from "../../support/engines.js";
import { callerTeam, type Access, type EngineName, type Row, type Schema } from "./generate-schema.js";
import { refillSql, schemaSql, sharedSql, tablesOf, type Roles } from "./schema-sql.js";

export interface Result {
  readonly rows: Row[];
  /** How many rows the engine says that the statement itself changed. */
  readonly count: number;
}

/** The rows of a schema's tables, in no order. */
export type Contents = Record<string, Row[]>;

/** One database that holds many schemas, reached without Rowgate. */
export interface BareDatabase {
  readonly database: TestDatabase;
  readonly roles: Roles;
  readonly claims: { readonly role: string; readonly team: number };
  /** Runs a statement as the tables' owner, whom no grant or policy limits. */
  asOwner(sql: string): Promise<Result>;
  /** Runs a statement with the caller's role and claims. It needs a transaction. */
  asCaller(sql: string): Promise<Result>;
  /** Changes whenever a row of the schema is written, even with the values that it had. */
  writeMark(schema: Schema): Promise<string>;
  /** Throws what a commit would throw for a deferred foreign key. */
  checkDeferred(schema: Schema): Promise<void>;
  /** Reads the contents after a step, and sets the next generated key, as a refused step may use some up. */
  endStep(schema: Schema, step: number): Promise<Contents>;
  /** Puts back the first rows of every schema. No gateway may be open. */
  reset(): Promise<void>;
  close(): Promise<void>;
}

export const firstGeneratedKey = 100;

export function createBareDatabase(
  engine: EngineName,
  access: Access,
  schemas: readonly Schema[],
): Promise<BareDatabase> {
  const roles = { caller: uniqueName(), other: uniqueName() };
  const script = sharedSql + schemas.map((schema) => schemaSql(schema, roles)).join("");
  return engine === "sqlite" ? onSqlite(script, roles) : onPostgres(script, roles, access, schemas);
}

async function onSqlite(script: string, roles: Roles): Promise<BareDatabase> {
  const database = await sqlite.createDatabase(`begin; ${script} commit;`);
  const firstBytes = readFileSync(database.url);
  const open = () => new Sqlite(database.url).exec("pragma synchronous = off; pragma foreign_keys = on");
  let file = open();
  const all = (sql: string) => file.prepare<[], Row>(sql).all();
  const run = async (sql: string): Promise<Result> =>
    sql.startsWith("select")
      ? { rows: all(sql), count: 0 }
      : { rows: [], count: file.prepare(sql).run().changes };
  return {
    database,
    roles,
    claims: { role: roles.caller, team: callerTeam },
    asOwner: run,
    asCaller: run,
    writeMark: async () => JSON.stringify(all("select total_changes()")),
    async checkDeferred(schema) {
      if (tablesOf(schema).some((table) => all(`pragma foreign_key_check(${table})`).length > 0))
        throw new Sqlite.SqliteError("FOREIGN KEY constraint failed", "SQLITE_CONSTRAINT_FOREIGNKEY");
    },
    endStep: async (schema) =>
      Object.fromEntries(tablesOf(schema).map((table) => [table, all(`select * from ${table}`)])),
    async reset() {
      file.close();
      writeFileSync(database.url, firstBytes);
      file = open();
    },
    async close() {
      file.close();
      await database.drop();
    },
  };
}

async function onPostgres(
  script: string,
  roles: Roles,
  access: Access,
  schemas: readonly Schema[],
): Promise<BareDatabase> {
  const hasRowSecurity = access.includes("row security");
  const claims = { role: roles.caller, team: callerTeam };
  const database = await postgres.createDatabase(`
    do $$ begin execute format('alter database %I set synchronous_commit = off', current_database()); end $$;
    ${hasRowSecurity ? `create role ${roles.caller}; create role ${roles.other};` : ""}
    ${script}
    ${hasRowSecurity ? servedNeighbours(schemas, roles) : ""}`);
  const client = new pg.Client(database.url);
  await client.connect();
  await client.query("select set_config('request.jwt.claims', $1, false)", [JSON.stringify(claims)]);

  // A client takes one query at a time, and series that run side by side share this one.
  let last: Promise<unknown> = Promise.resolve();
  async function run(sql: string, index = 0): Promise<Result> {
    const running = last.then(() => client.query(sql));
    last = running.catch(() => undefined);
    const { rows, rowCount } = [await running].flat()[index]!;
    return { rows, count: rowCount ?? 0 };
  }
  const restartKeys = ({ table, keyKind }: Schema, step: number) =>
    keyKind === "generated" ? `select setval('${table}_id_seq', ${firstGeneratedKey + 20 * step});` : "";
  const reset = async () => {
    const refills = schemas.map((schema) => refillSql(schema) + restartKeys(schema, 0));
    await run(`set local session_replication_role = replica; ${refills.join("")}`);
  };
  await reset();
  return {
    database,
    roles,
    claims,
    asOwner: run,
    asCaller: (sql) =>
      hasRowSecurity ? run(`set local role ${roles.caller}; ${sql}; reset role`, 1) : run(sql),
    async writeMark(schema) {
      // Each write leaves a new version of its row, in a new place.
      const places = tablesOf(schema).map((table) => `select tableoid, ctid from ${table}`);
      return JSON.stringify((await run(`${places.join(" union all ")} order by 1, 2`)).rows);
    },
    async checkDeferred() {
      await run("set constraints all immediate");
    },
    async endStep(schema, step) {
      const lists = tablesOf(schema).map(
        (table) =>
          `(select coalesce(json_agg(t), '[]') from (select tableoid::regclass as place, * from ${table}) t) as ${table}`,
      );
      const { rows } = await run(`select ${lists.join(", ")}; ${restartKeys(schema, step + 1)}`);
      return rows[0] as unknown as Contents;
    },
    reset,
    async close() {
      await client.end();
      await database.drop();
    },
  };
}

/** A table is served only if a role may use it, and a foreign key's fields are known only between served tables. */
function servedNeighbours(schemas: readonly Schema[], roles: Roles): string {
  const parts = schemas.filter(({ parts }) => parts).map(({ table }) => `${table}_part`);
  return `grant select on ${["owner", "bystander", ...parts].join(", ")} to ${roles.caller}`;
}
