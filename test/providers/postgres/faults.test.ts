import { beforeAll, expect, onTestFinished, test } from "vitest";
import type { PostgresConfig } from "../../../src/config/config.js";
import { RowgateError } from "../../../src/errors/rowgate-error.js";
import { Lifetime } from "../../../src/providers/lifetime.js";
import { openPostgres } from "../../../src/providers/postgres/open.js";
import { sql, trusted } from "../../../src/sql/sql.js";
import { postgres, type TestDatabase } from "../../support/engines.js";
import { freePort, startPostgres } from "../../support/start-postgres.js";
import { gate } from "../../support/time.js";
import { connect, urlAs } from "./open-database.js";

let database: TestDatabase;
beforeAll(async () => {
  database = await postgres.createDatabase(`
    create table item (id int primary key, n int); insert into item values (1, 0), (2, 0);
    create table slow (id int);
    create function linger() returns trigger language plpgsql as 'begin perform pg_sleep(600); return new; end';
    create constraint trigger linger after insert on slow initially deferred for each row execute function linger()`);
});

async function open(settings: PostgresConfig = { pool: { max: 1 } }, url?: string) {
  const opened = await connect(database, { postgres: settings }, url);
  onTestFinished(opened.close);
  return opened;
}

const others = "from pg_stat_activity where datname = current_database() and application_name = 'rowgate'";
const sleepers = async () => (await database.query(`select ${others} and wait_event = 'PgSleep'`)).length;
const untilSleepers = (count: number) => expect.poll(sleepers, { timeout: 30_000 }).toBe(count);
const terminate = () => database.query(`select pg_terminate_backend(pid, 30000) ${others}`);
const outcome = (work: Promise<unknown>) =>
  work.then(
    () => "done",
    (error: unknown) => (error instanceof RowgateError ? error.code : error),
  );

test.each(["read", "write", "commit", "autocommit"])(
  "the end of a lifetime stops a %s in the database",
  async (kind) => {
    const opened = await open();
    const lifetime = new Lifetime();
    const text = kind.endsWith("commit") ? "insert into slow values (1)" : "select pg_sleep(600)";
    const options = { lifetime, standsAlone: kind === "autocommit" };
    const result = outcome(kind === "read" ? opened.rows(text, options) : opened.run(text, options));
    await untilSleepers(1);
    lifetime.end(new RowgateError("TIMEOUT", "Too long"));
    expect(await result).toBe("TIMEOUT");
    expect(await opened.rows("select count(*) from slow, pg_sleep(0.05)")).toEqual([["0"]]);
    await untilSleepers(0);
  },
);

test("work that never returns is rolled back, and those who wait for it give up in time", async () => {
  const opened = await open();
  const [lifetime, written] = [new Lifetime(), gate()];
  const stuck = opened.write(
    async (transaction) => {
      await transaction.run(sql`delete from item`);
      written.pass();
      await gate().passed;
    },
    { lifetime },
  );
  await written.passed;
  expect(await outcome(opened.rows("select 1", { lifetime: new Lifetime(20) }))).toBe("TIMEOUT");
  const waiting = Array.from({ length: 10_000 }, () => outcome(opened.rows("select 1", { lifetime })));
  await expect(opened.rows("select 1")).rejects.toThrow("Too many requests are waiting");
  lifetime.end(new RowgateError("TIMEOUT", "Too long"));
  expect(new Set(await Promise.all([outcome(stuck), ...waiting]))).toEqual(new Set(["TIMEOUT"]));
  expect(await opened.rows("select count(*) from item")).toEqual([["2"]]);
});

test("long reads leave connections for other work", async () => {
  const opened = await open({ pool: { max: 2 } });
  const { pass, passed } = gate();
  const options = { lifetime: new Lifetime(), snapshot: true, streaming: true };
  const long = Array.from({ length: 3 }, () => opened.provider.read(options, () => passed));
  expect(await opened.run("update item set n = 0")).toBe(2);
  pass();
  await Promise.all(long);
});

test.each([
  ["select pg_sleep(600)", false, "UNAVAILABLE"],
  ["insert into slow values (1)", false, "OUTCOME_UNKNOWN"],
  ["insert into slow values (1)", true, "OUTCOME_UNKNOWN"],
])("a connection dropped during %s (standsAlone %s) gives %s", async (text, standsAlone, code) => {
  const opened = await open();
  const result = outcome(opened.run(text, { standsAlone }));
  await untilSleepers(1);
  await terminate();
  expect(await result).toBe(code);
  expect(await opened.rows("select 1")).toEqual([["1"]]);
});

test("a connection known to be lost before the commit is safe to retry", async () => {
  const opened = await open();
  const result = opened.write(async (transaction) => {
    await transaction.run(sql`delete from item`);
    await terminate();
    await transaction.rows(sql`select 1`).catch(() => undefined);
  });
  expect(await outcome(result)).toBe("UNAVAILABLE");
});

test("of two writes that deadlock, one is saved and the other is safe to retry", async () => {
  const opened = await open({});
  const locked = gate();
  let holders = 0;
  const results = [1, 2].map((first) =>
    opened.write(async (transaction) => {
      await transaction.run(trusted(`update item set n = 1 where id = ${String(first)}`));
      if (++holders === 2) locked.pass();
      await locked.passed;
      await transaction.run(sql`update item set n = 2`);
    }),
  );
  expect((await Promise.all(results.map(outcome))).toSorted()).toEqual(["UNAVAILABLE", "done"]);
});

test.each(["select repeat('x', 50000000)", "select generate_series(1, 1000000)"])(
  "%s stops at maxBytes",
  async (text) => {
    const opened = await open();
    await expect(opened.rows(text, { maxBytes: 100_000 })).rejects.toThrow("limits.maxResponseBytes");
    expect(await opened.rows("select 1", { maxBytes: 100_000 })).toEqual([["1"]]);
  },
);

test("prepared statements are bounded, and can be turned off", async () => {
  const count = "select count(*) from pg_prepared_statements";
  const opened = await open();
  for (let index = 0; index < 600; index++) await opened.rows(`select ${String(index)}`);
  expect(Number(await opened.rows(count))).toBeGreaterThan(100);
  expect(Number(await opened.rows(count))).toBeLessThanOrEqual(256);
  expect(await (await open({ preparedStatements: false })).rows(count)).toEqual([["0"]]);
});

test("a prepared statement outlives a change of its column's type", async () => {
  const opened = await open();
  await database.exec("create table shifting (a int); insert into shifting values (1)");
  const second = () =>
    opened.provider.read({ lifetime: new Lifetime(), snapshot: true }, async (session) => {
      await session.rows(sql`select 1`);
      return session.rows(sql`select a from shifting`);
    });
  const first = () => opened.run("update shifting set a = a returning a");
  await first();
  await database.exec("alter table shifting alter a type bigint");
  expect(await first()).toBe(1);
  await second();
  await database.exec("alter table shifting alter a type text");
  expect(await second()).toEqual([["1"]]);
  await database.exec("alter table shifting drop a");
  await expect(second()).rejects.toThrow(/"a" does not exist.*schema/);
});

test("closing waits for running work, and refuses more", async () => {
  const opened = await open();
  const results = [opened.rows("select pg_sleep(0.05)"), opened.rows("select 1")].map(outcome);
  await opened.close();
  expect(await Promise.all(results)).toEqual(["done", "done"]);
  expect(await outcome(opened.rows("select 1"))).toBe("UNAVAILABLE");
});

test("says why it cannot connect, without the password, and recovers from a restart", async () => {
  const own = await startPostgres();
  onTestFinished(() => own.remove());
  const refusals = {
    "nothing is listening": `postgres://postgres:hunter2@127.0.0.1:${String(await freePort())}/postgres`,
    'password for the user "postgres" is wrong': urlAs(own.url, "postgres", "hunter2"),
    "wrong or missing": urlAs(own.url, "postgres", ""),
    'database "postgres_typo" does not exist': `${own.url}_typo`,
    "URL is not valid": "postgres://postgres:hunter2@127.0.0.1:port/postgres",
  };
  for (const [message, url] of Object.entries(refusals)) {
    const opening = openPostgres(url, {});
    await expect(opening).rejects.toThrow(message);
    await expect(opening).rejects.not.toThrow("hunter2");
  }
  const opened = await open({}, own.url);
  await own.server.stop();
  const whileDown = await Promise.all(Array.from({ length: 30 }, () => outcome(opened.rows("select 1"))));
  await own.server.start();
  expect(new Set(whileDown)).toEqual(new Set(["UNAVAILABLE"]));
  expect(await opened.rows("select 1")).toEqual([["1"]]);
});
