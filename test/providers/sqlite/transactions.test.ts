import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { RowgateError } from "../../../src/errors/rowgate-error.js";
import { Lifetime } from "../../../src/providers/lifetime.js";
import type { Transaction } from "../../../src/providers/session.js";
import { bind, sql, trusted } from "../../../src/sql/sql.js";
import { controlClock, gate, hour } from "../../support/time.js";
import { counting, nextLockWait, open } from "./open.js";

const table = "create table t (id integer primary key, v text);";
const insert = (id: number) => sql`insert into t values (${bind(BigInt(id))}, 'x')`;
const count = sql`select count(*) from t`;
const never = new Promise<never>(() => undefined);

describe.each(["delete", "wal"] as const)("with the journal mode %s", (journalMode) => {
  const config = { sqlite: { journalMode } };

  test("an awaited write shows nobody its rows and holds up no read", async () => {
    const { write, rows } = await open(table, config);
    await write(async (transaction) => {
      await transaction.run(insert(1));
      expect(await rows(count)).toEqual([[0n]]);
      expect(await transaction.rows(count)).toEqual([[1n]]);
    });
    expect(await rows(count)).toEqual([[1n]]);
  });

  test("writes take turns, in the order in which they came", async () => {
    const { write, plain } = await open(table, config);
    const turns = Array.from({ length: 30 }, (_, turn) => turn);
    const append = (turn: number) =>
      write(async (transaction) => {
        const [[size = null] = []] = await transaction.rows(count);
        await nextTurn();
        await transaction.run(sql`insert into t values (${bind(size)}, ${bind(String(turn))})`);
      });
    await Promise.all(turns.map(append));
    expect(plain("select v from t order by id")).toEqual(turns.map(String));
  });

  test.each([false, true])("a write waits for another program's lock (opaque: %s)", async (opaque) => {
    const { write, rows, other, plain } = await open(table, config);
    other.exec("begin immediate; insert into t values (1, 'x')");
    const waiting = nextLockWait();
    const writing = write((transaction) => transaction.run(insert(2)), { opaque });
    await waiting;
    expect(await rows(count)).toEqual([[0n]]);
    other.exec("commit");
    await writing;
    expect(plain("select id from t")).toEqual([1, 2]);
  });

  test("a lock that outlasts the lifetime is named", async () => {
    const { write, other } = await open(table, config);
    other.exec("begin immediate");
    const [clock, waiting] = [controlClock(), nextLockWait()];
    const writing = write((transaction) => transaction.run(insert(1)), { lifetime: new Lifetime(hour) });
    await waiting;
    clock.skip(hour);
    await expect(writing).rejects.toThrow(/timeoutMs is 3600000.*holds a lock/);
  });

  test("the end of the lifetime frees the queue from work that never settles", async () => {
    const { write, plain } = await open(table, config);
    const lifetime = new Lifetime();
    let leaked: Transaction | undefined;
    const stuck = write(
      async (transaction) => {
        await transaction.run(insert(1));
        leaked = transaction;
        return never;
      },
      { lifetime },
    );
    const next = write((transaction) => transaction.run(insert(2)));
    await expect.poll(() => leaked !== undefined).toBe(true);
    lifetime.end(new RowgateError("TIMEOUT", "Too long."));
    await expect(stuck).rejects.toThrow("Too long.");
    await next;
    await expect(leaked?.run(insert(3))).rejects.toThrow("Too long.");
    expect(plain("select id from t")).toEqual([2]);
  });

  test("a snapshot does not see a write that commits meanwhile", async () => {
    const { provider, write } = await open(table, config);
    let writing: Promise<number> | undefined;
    const counts = await provider.read({ lifetime: new Lifetime(), snapshot: true }, async (session) => {
      const before = await session.rows(count);
      const waiting = nextLockWait();
      writing = write((transaction) => transaction.run(insert(1)));
      // Only in WAL mode can a write commit beside a reader.
      await (journalMode === "wal" ? writing : waiting);
      return [before, await session.rows(count)];
    });
    expect(counts).toEqual([[[0n]], [[0n]]]);
    expect(await writing).toBe(1);
  });
});

test.each([false, true])("a read waits for an exclusive lock (streaming: %s)", async (streaming) => {
  const { rows, other } = await open(table);
  other.exec("begin exclusive; insert into t values (1, 'x')");
  const waiting = nextLockWait();
  const reading = rows(count, { streaming });
  await waiting;
  other.exec("commit");
  expect(await reading).toEqual([[1n]]);
});

test("a savepoint undoes only its own work", async () => {
  const { write, plain } = await open(table);
  await write(async (transaction) => {
    await transaction.run(insert(1));
    const failing = transaction.savepoint(async () => {
      await transaction.savepoint(() => transaction.run(insert(2)));
      await transaction.run(insert(1));
    });
    await expect(failing).rejects.toMatchObject({ code: "UNIQUE" });
    await transaction.run(insert(3));
  });
  expect(plain("select id from t")).toEqual([1, 3]);
});

test.each(["rollback", "fail"])("nothing is kept after a trigger's RAISE(%s)", async (action) => {
  const trigger = `create trigger r after insert on t when new.id = 2 begin select raise(${action}, 'No twos'); end`;
  const { write, plain } = await open(table + trigger);
  const writing = write((transaction) => transaction.run(insert(2)));
  await expect(writing).rejects.toMatchObject({ code: "REJECTED", message: "No twos" });
  expect(plain("select id from t")).toEqual([]);
});

test("work that goes on after the engine rolled back commits nothing", async () => {
  const { write, plain } = await open("create table t (id integer primary key on conflict rollback, v)");
  const writing = write(async (transaction) => {
    for (const id of [1, 1, 2]) await transaction.run(insert(id)).catch(() => undefined);
  });
  await expect(writing).rejects.toMatchObject({ code: "UNIQUE" });
  expect(plain("select id from t")).toEqual([]);
});

test("only a commit is announced, and a dry run keeps nothing", async () => {
  const { write, plain } = await open(table);
  const onCommit = vi.fn();
  expect(await write((transaction) => transaction.run(insert(1)), { dryRun: true, onCommit })).toBe(1);
  await write((transaction) => transaction.run(insert(2)), { onCommit });
  expect(onCommit).toHaveBeenCalledOnce();
  expect(plain("select id from t")).toEqual([2]);
});

test.each(["commit", "/* x */ ; END", "release rowgate", "pragma query_only = on"])(
  "a hook may not run %s",
  async (text) => {
    const { write } = await open(table);
    await expect(write((transaction) => transaction.records(trusted(text)))).rejects.toThrow(
      "not allowed here",
    );
  },
);

test("a hook's rows hold wire values", async () => {
  const { write } = await open(`create table t (n bigint, p numeric(5, 2), d datetime, b boolean, x blob);
    insert into t values (7, 1.5, '2024-05-06 07:08:09', 1, x'ff')`);
  expect(await write((transaction) => transaction.records(sql`select *, count(*) as c from t`))).toEqual([
    { n: "7", p: "1.50", d: "2024-05-06T07:08:09", b: true, x: "/w==", c: 1 },
  ]);
});

test("insertMany stores every row in order", async () => {
  const { write, model, plain } = await open(table);
  const texts = Array.from({ length: 777 }, (_, index) => `row ${String(index)}`);
  const rows = texts.map((text, index) => [BigInt(index), text]);
  await write((transaction) =>
    transaction.insertMany(model("t").table, [...model("t").columns.values()], rows),
  );
  expect(plain("select v from t order by id")).toEqual(texts);
});

test("a transaction may write while it streams", async () => {
  const { write, plain } = await open(
    `${table} create table copy (id); ${counting(25)} insert into t select i, '' from n`,
  );
  const sizes: number[] = [];
  await write(async (transaction) => {
    for await (const batch of transaction.stream(sql`select id from t`, 10)) {
      sizes.push(batch.length);
      for (const [id = null] of batch) await transaction.run(sql`insert into copy values (${bind(id)})`);
    }
  });
  expect(sizes).toEqual([10, 10, 5]);
  expect(plain("select id from copy")).toEqual(plain("select id from t"));
});

test("a stream that is abandoned lets go of the file", async () => {
  const { provider, write } = await open(`${table} ${counting(25)} insert into t select i, '' from n`);
  const lifetime = new Lifetime();
  const reading = provider.read({ lifetime, snapshot: true, streaming: true }, async (session) => {
    const batches = session.stream(sql`select id from t`, 1);
    await batches[Symbol.asyncIterator]().next();
    lifetime.end(new RowgateError("UNAVAILABLE", "The client left."));
    return never;
  });
  await expect(reading).rejects.toThrow("The client left.");
  expect(await write((transaction) => transaction.run(insert(99)))).toBe(1);
});

test("closing waits for running work, and refuses more", async () => {
  const { provider, write, rows, plain } = await open(table);
  const { pass, passed } = gate();
  const writing = write(async (transaction) => {
    await passed;
    await transaction.run(insert(1));
  });
  const closing = provider.close();
  expect(await Promise.race([closing, nextTurn("waiting")])).toBe("waiting");
  pass();
  await closing;
  expect(plain("select id from t")).toEqual([1]);
  await writing;
  await expect(rows(count)).rejects.toMatchObject({ code: "UNAVAILABLE" });
});
