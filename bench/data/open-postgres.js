import { randomBytes } from "node:crypto";
import { createJiti } from "jiti";
import pg from "pg";
import { atExit, takeOverExit } from "../run/clean-up.js";

async function startOwnServer() {
  const jiti = createJiti(import.meta.url, { fsCache: false });
  const { startPostgres } = await jiti.import("../../test/support/start-postgres.ts");
  const { url, server, remove } = await startPostgres();
  takeOverExit();
  // Ctrl+C reaches the server too, and the library would wait for ever to stop it a second time.
  server.process.once("exit", () => (server.process = undefined));
  atExit(remove);
  return url;
}

async function connect(url) {
  const client = new pg.Client(url);
  if (!/^(127(\.\d+){3}|localhost|\[?::1\]?|\/.*)$/.test(client.host)) {
    throw new Error(
      `BENCH_DATABASE_URL names ${client.host}. Load goes to this machine only: use 127.0.0.1.`,
    );
  }
  // A lost connection fails the next query, which reports it.
  client.on("error", () => undefined);
  await client.connect();
  atExit(() => client.end());
  return client;
}

export async function openPostgres() {
  const givenUrl = process.env.BENCH_DATABASE_URL;
  const serverUrl = givenUrl || (await startOwnServer());
  const admin = await connect(serverUrl);
  const { rows } = await admin.query("show server_version");

  async function create(statements) {
    const name = `rowgate_bench_${randomBytes(6).toString("hex")}`;
    await admin.query(`create database ${name} template template0 encoding 'UTF8' locale 'C'`);
    if (givenUrl) atExit(() => admin.query(`drop database ${name} with (force)`));
    await admin.query(`alter database ${name} set synchronous_commit = off`);
    const address = Object.assign(new URL(serverUrl), { pathname: name });
    // Left to their defaults, Rowgate would use TLS where it is offered, and the other servers would not.
    if (!address.searchParams.has("sslmode")) address.searchParams.set("sslmode", "disable");
    const url = address.href;
    const client = await connect(url);
    // Compiling the long expressions that make the data would take longer than running them.
    for (const statement of ["set jit = off", ...statements, "vacuum analyze"]) await client.query(statement);
    return { url, rows: async (sql) => (await client.query(sql)).rows };
  }

  return { version: rows[0].server_version.split(" ")[0], create };
}
