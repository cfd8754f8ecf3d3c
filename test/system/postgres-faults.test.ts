import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { postgres, type TestDatabase } from "../support/engines.js";
import { startPostgres } from "../support/start-postgres.js";
import { startCommitCutter } from "./support/commit-cutter.js";
import { counted, created, failed, ledgerScript, patiently, serveLedger } from "./support/ledger.js";

const others = "from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()";

async function dropConnections(database: TestDatabase) {
  await database.query(
    `select pg_terminate_backend(pid, 30000) ${others} and backend_type = 'client backend'`,
  );
}

test("while the database restarts, requests are UNAVAILABLE, and then the server recovers alone", async () => {
  const own = await startPostgres();
  onTestFinished(() => own.remove());
  const client = new pg.Client(own.url);
  await client.connect();
  await client.query(ledgerScript).finally(() => client.end());
  const server = await serveLedger(own.url);
  expect(await server.create("Note", "before")).toEqual(created("before"));

  await own.server.stop();
  try {
    expect(await server.countNotes()).toMatchObject(failed("UNAVAILABLE"));
    expect(await server.create("Note", "during")).toMatchObject(failed("UNAVAILABLE"));
    expect([await server.statusOf("/healthz"), await server.statusOf("/readyz")]).toEqual([200, 503]);
  } finally {
    await own.server.start();
  }

  await expect.poll(() => server.statusOf("/readyz"), patiently).toBe(200);
  expect(await server.create("Note", "after")).toEqual(created("after"));
  expect(await server.countNotes()).toEqual(counted(2));
  expect(await server.stop()).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("postgres:postgres"),
  });
});

test("idle connections that were dropped are replaced", async () => {
  const database = await postgres.createDatabase(ledgerScript);
  const server = await serveLedger(database.url);
  await Promise.all(Array.from({ length: 8 }, () => server.countNotes()));
  await dropConnections(database);
  expect(await server.countNotes()).toEqual(counted(0));
  expect(await server.create("Entry", "after")).toEqual(created("after"));
});

test("a transaction that loses its connection before the commit is UNAVAILABLE, and stores nothing", async () => {
  const database = await postgres.createDatabase(ledgerScript);
  const server = await serveLedger(database.url);
  const pair = server.createPair("first half", "hold");
  await server.untilHolding();
  await dropConnections(database);
  server.release();
  expect(await pair).toMatchObject(failed("UNAVAILABLE"));
  expect(await server.countNotes()).toEqual(counted(0));
});

test.each([
  ["Note", "notes"],
  ["Entry", "entries"],
] as const)(
  "a new %s whose commit goes unreported is OUTCOME_UNKNOWN, and is not retried",
  async (type, table) => {
    const database = await postgres.createDatabase(ledgerScript);
    const cutter = await startCommitCutter(database.url);
    const server = await serveLedger(cutter.url);
    expect(await server.create(type, "before")).toEqual(created("before"));
    cutter.arm();
    expect(await server.create(type, "unreported")).toMatchObject(failed("OUTCOME_UNKNOWN"));
    expect(await server.create(type, "after")).toEqual(created("after"));
    const rows = await database.query(`select body from ${table} order by id`);
    expect(rows.map((row) => row.body)).toEqual(["before", "unreported", "after"]);
  },
);

test("a client that goes away has its statement stopped in the database", async () => {
  const database = await postgres.createDatabase(
    `${ledgerScript} create view naps as select pg_sleep(600)::text as nap`,
  );
  const server = await serveLedger(database.url);
  const sleepers = () => database.query(`select pid ${others} and wait_event = 'PgSleep'`);
  // The second time the document is known, and takes the direct lane.
  for (const round of ["new", "known"]) {
    const client = new AbortController();
    const left = server.request("{ naps { nodes { nap } } }", {}, client).catch(() => "left");
    await expect.poll(sleepers, patiently).toHaveLength(1);
    client.abort();
    expect(await left).toBe("left");
    await expect.poll(sleepers, { ...patiently, message: round }).toHaveLength(0);
  }
});
