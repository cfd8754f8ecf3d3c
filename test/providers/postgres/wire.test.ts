import { once } from "node:events";
import { connect as connectSocket, createServer, type AddressInfo } from "node:net";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { postgres, type TestDatabase } from "../../support/engines.js";
import { awkwardSettings, connect } from "./open-database.js";

const readyForQuery = Buffer.from("Z\0\0\0\x05");
const backendKeyData = Buffer.from("K\0\0\0\x0c");

let database: TestDatabase;
beforeAll(async () => {
  database = await postgres.createDatabase(`create table item (n int); ${awkwardSettings}`);
});

/** A provider with one connection, whose answers pass through `inspect`. */
async function openThroughRelay(inspect: (chunk: Buffer) => void) {
  const target = new URL(database.url);
  const relay = createServer((near) => {
    const far = connectSocket(Number(target.port || 5432), target.hostname).on("data", inspect);
    near.on("error", () => far.destroy()).pipe(far);
    far.on("error", () => near.destroy()).pipe(near);
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  const host = `127.0.0.1:${String((relay.address() as AddressInfo).port)}`;
  const url = Object.assign(new URL(target), { host }).href;
  const opened = await connect(database, { postgres: { pool: { max: 1 } } }, url);
  onTestFinished(async () => {
    await opened.close();
    relay.close();
  });
  return opened;
}

test("a lookup or a lone write takes one round trip, and a transaction one more", async () => {
  let trips = 0;
  const opened = await openThroughRelay((chunk) => {
    if (chunk.includes(readyForQuery)) trips++;
  });
  const identity = { role: String(await opened.rows("select current_user")), claims: {} };
  trips = 0;
  await opened.rows("select n from item", { identity });
  await opened.run("insert into item values (1)", { identity, standsAlone: true });
  expect(trips).toBe(2);
  await opened.run("insert into item values (2)", { identity });
  expect(trips).toBe(4);
});

test("behind a pooler, nothing is expected to last from one transaction to the next", async () => {
  // A pooler shows itself by announcing a process id of its own making.
  const opened = await openThroughRelay((chunk) => {
    const start = chunk.indexOf(backendKeyData);
    if (start >= 0) chunk.writeInt32BE(1, start + backendKeyData.length);
  });
  const values = "select date '2024-02-03', interval '1 day', 0.1::float8 + 0.2, 'a'::bytea";
  for (const snapshot of [false, true]) {
    await opened.rows("reset all");
    expect(await opened.rows(values, { snapshot })).toEqual([
      ["2024-02-03", "P1D", "0.30000000000000004", "\\x61"],
    ]);
  }
  expect(await opened.rows("select name from pg_prepared_statements")).toEqual([]);
});
