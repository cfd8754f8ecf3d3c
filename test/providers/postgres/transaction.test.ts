import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { Lifetime } from "../../../src/providers/lifetime.js";
import { bind, sql, trusted } from "../../../src/sql/sql.js";
import { found, openDatabase, type Opened } from "./open-database.js";

let opened: Opened;
beforeAll(async () => {
  opened = await openDatabase(`
    create domain positive as int check (value > 0);
    create table parent (id serial primary key, email text, low int, high int, size positive, address inet,
      during int4range, place int unique deferrable initially deferred, name text not null default '',
      check (low < high), exclude using gist (during with &&));
    create unique index on parent (lower(email));
    create table child (parent_id int references parent on delete restrict);
    create table event (id int primary key) partition by range (id);
    create table early_event partition of event for values from (0) to (10);
    create function refuse() returns trigger language plpgsql as $$ begin raise 'Closed on Sundays' using errcode = '22000'; end $$;
    create table guarded (id int);
    create trigger refuse before insert on guarded for each row execute function refuse();
    create table file (id int primary key, body oid, inline bytea);
    create schema other; create table other.archive (bodies oid[])`);
});
afterAll(() => opened.close());
beforeEach(() =>
  opened.database.exec(`truncate parent, child, event, file, other.archive restart identity;
    select lo_unlink(oid) from pg_largeobject_metadata;
    insert into parent (email, during, place) values ('a@example.com', '[1,5)', 1);
    insert into child values (1); insert into event values (1)`),
);

const parentIds = async () =>
  (await opened.database.query("select id from parent order by 1")).map(({ id }) => id);

describe.each([{ dryRun: false }, { dryRun: true }, { standsAlone: true }])("with %j", (options) => {
  test.each([
    [`insert into parent (id) values (1)`, "UNIQUE", "parent", ["id"]],
    [`insert into parent (email) values ('A@example.com')`, "UNIQUE", "parent", ["email"]],
    [`insert into parent (during) values ('[2,3)')`, "UNIQUE", "parent", ["during"]],
    [`insert into parent (place) values (1)`, "UNIQUE", "parent", ["place"]],
    [`insert into event values (1)`, "UNIQUE", "event", ["id"]],
    [`insert into child values (9)`, "FOREIGN_KEY", "child", ["parent_id"]],
    [`delete from parent`, "FOREIGN_KEY", "child", ["parent_id"]],
    [`update parent set low = 2, high = 1`, "CHECK", "parent", ["low", "high"]],
    [`update parent set name = null`, "REQUIRED", "parent", ["name"]],
  ])("%s is refused with its columns", async (text, code, table, columns) => {
    const onCommit = vi.fn();
    await expect(opened.run(text, { ...options, onCommit })).rejects.toMatchObject({
      code,
      violation: { table, columns },
    });
    expect(await parentIds()).toEqual([1]);
    expect(onCommit).not.toHaveBeenCalled();
  });

  test("a value that its domain refuses is placed among the written columns", async () => {
    const values = [{ column: opened.column("parent", "size"), value: sql`-1` }];
    const update = { verb: "update", table: opened.table("parent"), values, ...options } as const;
    await expect(opened.write((transaction) => transaction.write(update), options)).rejects.toMatchObject({
      code: "CHECK",
      violation: { table: "parent", columns: ["size"] },
    });
  });
});

test("a trigger's refusal keeps its message", async () => {
  await expect(opened.run("insert into guarded values (1)")).rejects.toMatchObject({
    code: "REJECTED",
    message: "Closed on Sundays",
  });
});

test("a malformed value is placed in its column, and is not quoted", async () => {
  const address = opened.storage("parent", "address").bind("secret");
  const values = [
    { column: opened.column("parent", "low"), value: bind(1) },
    { column: opened.column("parent", "address"), value: address },
  ];
  await expect(
    opened.write((transaction) =>
      transaction.write({ verb: "update", table: opened.table("parent"), values }),
    ),
  ).rejects.toMatchObject({
    code: "INVALID",
    message: "A value does not have the form that the type inet needs.",
    violation: { columns: ["address"] },
    statement: "update parent",
  });
  await expect(opened.rows(sql`select ${address}`)).rejects.toMatchObject({ code: "BAD_INPUT" });
});

test.each([false, true])("commits and says so, with standsAlone %s", async (standsAlone) => {
  const onCommit = vi.fn();
  expect(await opened.run("insert into parent (id) values (2), (3)", { standsAlone, onCommit })).toBe(2);
  expect(await parentIds()).toEqual([1, 2, 3]);
  expect(onCommit).toHaveBeenCalledOnce();
});

test("a dry run, and work that throws, leave nothing", async () => {
  await opened.run("insert into parent (id) values (2)", { dryRun: true, standsAlone: true });
  const failing = opened.write(async (transaction) => {
    await transaction.run(sql`insert into parent (id) values (3)`);
    throw new Error("No");
  });
  await expect(failing).rejects.toThrow("No");
  expect(await parentIds()).toEqual([1]);
});

test("a commit that became a rollback is an error", async () => {
  const swallowing = opened.write(async (transaction) => {
    await transaction.run(sql`insert into parent (id) values (2)`);
    await transaction.records(sql`select 1 / 0`).catch(() => undefined);
  });
  await expect(swallowing).rejects.toThrow("Nothing was saved");
});

test("a savepoint undoes only its own work", async () => {
  await opened.write(async (transaction) => {
    const insert = (id: number) => transaction.run(sql`insert into parent (id) values (${bind(id)})`);
    await transaction.savepoint(() => insert(2));
    const failing = transaction.savepoint(async () => [await insert(3), await insert(1)]);
    await expect(failing).rejects.toMatchObject({ code: "UNIQUE" });
    await Promise.all([insert(4), insert(5), insert(6)]);
  });
  expect(await parentIds()).toEqual([1, 2, 4, 5, 6]);
});

test("a transaction cannot be used after its work, nor ended by a hook", async () => {
  const escaped = await opened.write(async (transaction) => {
    await expect(transaction.records(trusted("-- done\n;END"))).rejects.toThrow("END cannot be used");
    return transaction;
  });
  await expect(escaped.run(sql`delete from child`)).rejects.toThrow("has ended");
});

test("a hook gets wire values, and its settings reach nobody else", async () => {
  const records = await opened.write(async (transaction) => {
    await transaction.records(sql`set application_name = 'hook'`);
    return transaction.records(
      sql`select ${bind(2)}::int as n, 1.50 as price, '{"a": [1]}'::jsonb as json, array[date '2024-02-03'] as days, null as nothing`,
    );
  });
  expect(records).toEqual([{ n: 2, price: "1.50", json: { a: [1] }, days: ["2024-02-03"], nothing: null }]);
  expect(await opened.rows("show application_name")).toEqual([["rowgate"]]);
});

test("generated keys move past explicit ones, and never back", async () => {
  const advance = (text: string) =>
    opened.write(async (transaction) => {
      await transaction.run(trusted(text));
      await transaction.advanceGeneratedKeys(opened.model("parent"));
      await transaction.insertMany(opened.table("parent"), [], [[]]);
    });
  await advance("insert into parent (id) values (50)");
  await advance("delete from parent where id >= 50");
  expect(await parentIds()).toEqual([1, 52]);
});

test("a snapshot is read-only, and streams rows that others then change", async () => {
  await opened.database.exec("insert into parent (id) select generate_series(2, 5)");
  const options = { lifetime: new Lifetime(), snapshot: true, streaming: true };
  const batches = await opened.provider.read(options, async (session) => {
    const seen = [];
    for await (const batch of session.stream(sql`select id from parent order by id`, 2)) {
      await opened.database.exec("delete from parent where id > 1");
      seen.push([...batch.flat(), ...(await session.rows(sql`select count(*) from parent`)).flat()].join());
    }
    return seen;
  });
  expect(batches).toEqual(["1,2,5", "3,4,5", "5,5"]);
  await expect(opened.rows("delete from child", { snapshot: true })).rejects.toThrow(/read-only/);
});

test.each(["body", "inline"])("the blob %s gives its length and slices", async (name) => {
  const { dialect } = opened.provider;
  const [column, storage, reference] = [
    opened.column("file", name),
    opened.storage("file", name),
    trusted(name),
  ];
  const cell = storage.encode(Buffer.from("abcdef").toString("base64"));
  await opened.run(sql`insert into file (id, ${reference}) values (1, ${storage.bind(cell)})`);
  await opened.write((transaction) =>
    transaction.insertMany(
      opened.table("file"),
      [opened.column("file", "id"), column],
      [
        [2, cell],
        [3, null],
      ],
    ),
  );
  const slice = (offset: number, size: number) => dialect.blobSlice(column, reference, offset, size);
  const rows = await opened.rows(
    sql`select ${dialect.blobLength(column, reference)}, ${slice(1, 2)}, ${slice(4, 2 ** 40)}, ${slice(2 ** 50, 1)} from file order by id`,
    { snapshot: true },
  );
  const read = rows.map(([length, ...slices]) => [
    length,
    ...slices.map((one) => one && String(dialect.bytes(one))),
  ]);
  expect(read).toEqual([
    ["6", "bc", "ef", ""],
    ["6", "bc", "ef", ""],
    [null, null, null, null],
  ]);
});

test("a released large object is unlinked only if no row uses it", async () => {
  await opened.database.exec(`select lo_create(n) from generate_series(101, 103) n;
    insert into file values (1, 101), (2, 102), (3, 103), (4, 999), (5, 102); insert into other.archive values ('{103}')`);
  const body = opened.column("file", "body");
  const [dangling] = await opened.rows(
    sql`select ${opened.provider.dialect.blobLength(body, sql`body`)} from file where id = 4`,
  );
  expect(found(dangling)).toEqual([null]);
  await opened.write(async (transaction) => {
    await transaction.releaseBlobs(opened.table("file"), [body], sql`t.id < 5`);
    await transaction.run(sql`delete from file where id < 5`);
  });
  expect(await opened.database.query("select oid from pg_largeobject_metadata order by 1")).toEqual([
    { oid: 102 },
    { oid: 103 },
  ]);
});
