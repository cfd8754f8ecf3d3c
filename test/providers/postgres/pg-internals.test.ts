import { readFileSync } from "node:fs";
import { Socket } from "node:net";
import pg from "pg";
import { afterEach, beforeEach, expect, inject, onTestFinished, test } from "vitest";
import { Connection } from "../../../src/providers/postgres/connections/connection.js";
import { Connector } from "../../../src/providers/postgres/connections/connector.js";
import {
  backendKeyOf,
  socketOf,
  WireQuery,
  type Wire,
} from "../../../src/providers/postgres/connections/pg-internals.js";
import { sql } from "../../../src/sql/sql.js";

let client: pg.Client;
beforeEach(async () => {
  client = new pg.Client(inject("postgresUrl"));
  await client.connect();
});
afterEach(() => client.end());

/** Sends messages, and lists the calls that pg makes in return. */
function exchange(write: (wire: Wire) => void): Promise<unknown[]> {
  return new Promise((resolve) => {
    const calls: unknown[] = [];
    class Recorder extends WireQuery {
      write = write;
      handleRowDescription = ({ fields }) => void calls.push({ columns: fields.map(({ name }) => name) });
      handleDataRow = ({ fields }) => void calls.push(fields);
      handleCommandComplete = ({ text }) => void calls.push(text);
      handleEmptyQuery = () => void calls.push("empty");
      handlePortalSuspended = () => void calls.push("suspended");
      handleReadyForQuery = () => resolve([...calls, "ready"]);
      handleError = (error) => resolve([...calls, { error: error.code }]);
    }
    client.query(new Recorder());
  });
}

test("package.json allows only patch releases of pg", () => {
  const { dependencies } = JSON.parse(
    readFileSync(new URL("../../../package.json", import.meta.url), "utf8"),
  );
  expect(dependencies.pg).toMatch(/^~\d+\.\d+\.\d+$/);
});

test("each message reaches the server, and each answer reaches its handler as text", async () => {
  const calls = await exchange((wire) => {
    wire.parse({ name: "s", text: "select generate_series(1, $1::int) as n, $2::bytea as b, $3::text as t" });
    wire.describe({ type: "S", name: "s" });
    wire.bind({ statement: "s", portal: "p", values: ["2", Buffer.of(255), null] });
    wire.execute({ portal: "p", rows: 1 });
    wire.execute({ portal: "p", rows: 0 });
    wire.parse({ name: "", text: "" });
    wire.bind({ statement: "", portal: "", values: [] });
    wire.execute({ portal: "", rows: 0 });
    wire.sync();
  });
  expect(calls).toEqual([
    { columns: ["n", "b", "t"] },
    ["1", "\\xff", null],
    "suspended",
    ["2", "\\xff", null],
    "SELECT 1",
    "empty",
    "ready",
  ]);
});

test("a closed statement is gone, and the error reaches its handler", async () => {
  const calls = await exchange((wire) => {
    wire.parse({ name: "s", text: "select" });
    wire.close({ type: "S", name: "s" });
    wire.bind({ statement: "s", portal: "", values: [] });
    wire.sync();
  });
  expect(calls).toEqual([{ error: "26000" }]);
});

test("the socket is the one that the answers arrive on", async () => {
  expect(socketOf(client)).toBeInstanceOf(Socket);
  let received = "";
  socketOf(client).prependListener("data", (chunk) => (received += String(chunk)));
  await client.query("select 'mark' || 'er'");
  expect(received).toContain("marker");
});

test("the backend's key names its process", async () => {
  const { rows } = await client.query("select pg_backend_pid() as id");
  expect(backendKeyOf(client).processId).toBe(rows[0].id);
});

test("the backend's key cancels its statement", async () => {
  const connection = await Connection.open(new Connector(inject("postgresUrl")));
  onTestFinished(() => connection.destroy());
  const outcome = connection
    .send([{ statement: sql`select pg_sleep(600) as cancel_me` }])
    .catch((error) => error);
  const running = "select from pg_stat_activity where wait_event = 'PgSleep' and query like '%cancel_me'";
  await expect
    .poll(async () => (await client.query(running)).rowCount, { timeout: 20_000 })
    .toBeGreaterThan(0);
  await connection.cancel();
  expect(await outcome).toMatchObject({ code: "57014" });
});
