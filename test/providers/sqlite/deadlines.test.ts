import { expect, test } from "vitest";
import { RowgateError } from "../../../src/errors/rowgate-error.js";
import { Lifetime } from "../../../src/providers/lifetime.js";
import { identifier, sql, trusted, type Sql } from "../../../src/sql/sql.js";
import { counting, open } from "./open.js";

const numbers = `create table t (id integer primary key, v); ${counting(100)} insert into t select i, i from n;`;
const endless =
  "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) as total from n";
const timedOut = { code: "TIMEOUT" };
const tooLong = new RowgateError("TIMEOUT", "Too long.");

/** Ends the lifetime if the statement lets the event loop turn while it runs, as it does in a child process. */
function endDuring<Result>(statement: Promise<Result>, lifetime: Lifetime, reason: RowgateError) {
  const turn = setImmediate(() => lifetime.end(reason));
  return statement.finally(() => clearImmediate(turn));
}

async function openNumbers() {
  const database = await open(numbers);
  /** Visits 100 ** depth rows. */
  const nested = (depth: number): Sql => {
    const alias = identifier(`t${String(depth)}`);
    const link = sql`${alias}.v + ${identifier(`t${String(depth + 1)}`)}.v < 0`;
    const inner = depth > 1 ? sql`(exists (${nested(depth - 1)}) or ${link})` : link;
    const { table } = database.model("t");
    return database.provider.dialect.select({ table, alias, list: [sql`1`], where: [inner] });
  };
  const slow = (depth: number) =>
    sql`select count(*) from t as ${identifier(`t${String(depth + 1)}`)} where not exists (${nested(depth)})`;
  return { ...database, slow };
}

test.each([30, 500])("a deadline of %d ms stops nested scans of a small table", async (timeoutMs) => {
  const { rows, write, slow } = await openNumbers();
  await expect(rows(slow(8), { lifetime: new Lifetime(timeoutMs) })).rejects.toMatchObject(timedOut);
  const writing = write((transaction) => transaction.rows(slow(8)), { lifetime: new Lifetime(timeoutMs) });
  await expect(writing).rejects.toMatchObject(timedOut);
  expect(await rows(sql`select count(*) from t`)).toEqual([[100n]]);
});

test("a slow read leaves the event loop free", async () => {
  const { provider, slow } = await openNumbers();
  const lifetime = new Lifetime();
  const reason = new RowgateError("UNAVAILABLE", "The client left.");
  const reading = provider.read({ lifetime, snapshot: true }, (session) =>
    endDuring(session.rows(slow(8)), lifetime, reason),
  );
  await expect(reading).rejects.toBe(reason);
});

test("a statement that was slow once does not hold the event loop again", async () => {
  const { provider, slow } = await openNumbers();
  const startsOfWork = async () => {
    let starts = 0;
    const lifetime = new Lifetime();
    const reading = provider.read({ lifetime, snapshot: false }, (session) => {
      starts++;
      return endDuring(session.rows(slow(8)), lifetime, tooLong);
    });
    await expect(reading).rejects.toMatchObject(timedOut);
    return starts;
  };
  expect([await startsOfWork(), await startsOfWork()]).toEqual([2, 1]);
});

test("an endless view is served, and reading it is stopped", async () => {
  const { provider, model, rows } = await open(`${numbers} create view endless as ${endless}`);
  expect(model("endless").columns.get("total")?.type.kind).toBe("Int");
  const query = provider.dialect.select({ table: model("endless").table, list: [sql`*`] });
  await expect(rows(query, { lifetime: new Lifetime(500) })).rejects.toMatchObject(timedOut);
});

test("work that meets a named query halfway is started again, and gets exact cells", async () => {
  const { provider } = await open(numbers);
  const named = provider.dialect.subquery(sql`select 9007199254740993, 1.5, 'a' || char(0), x'ff', null`);
  const result = await provider.read({ lifetime: new Lifetime(), snapshot: true }, async (session) => [
    await session.rows(sql`select count(*) from t`),
    await session.rows(sql`select * from ${named}`),
  ]);
  expect(result).toEqual([[[100n]], [[9007199254740993n, 1.5, "a\0", Buffer.from([255]), null]]]);
});

test("an endless named statement is stopped, and leaves nothing", async () => {
  const { write, plain } = await open(numbers);
  const lifetime = new Lifetime();
  const writing = write(
    async (transaction) => {
      await transaction.run(sql`delete from t where id > 1`);
      await endDuring(transaction.run(sql`update t set v = (${trusted(endless)})`), lifetime, tooLong);
    },
    { opaque: true, lifetime },
  );
  await expect(writing).rejects.toMatchObject(timedOut);
  await write((transaction) => transaction.run(sql`delete from t where id = 100`), { opaque: true });
  expect(plain("select count(*) from t")).toEqual([99]);
});

test("a read stops at maxBytes, though its rows would never end", async () => {
  const { rows } = await open(numbers);
  const query = sql`with recursive n(i) as (select 1 union all select i + 1 from n) select hex(zeroblob(1000)) from n`;
  await expect(rows(query, { maxBytes: 100_000 })).rejects.toThrow("limits.maxResponseBytes is 100000");
});

test("the deadline check leaves the plan alone", async () => {
  const { provider, model, planOf } = await open(`${numbers} create index by_v on t (v)`);
  const orderBy = [{ expression: sql`v`, descending: false, nullable: false, nullsFirst: false }];
  const checked = provider.dialect.select({
    table: model("t").table,
    list: [sql`id`],
    where: [sql`v > 5`],
    orderBy,
  });
  expect(checked.text).toContain("_rowgate_check");
  expect(await planOf(checked)).toBe(await planOf(sql`select id from t where v > 5 order by v`));
});
