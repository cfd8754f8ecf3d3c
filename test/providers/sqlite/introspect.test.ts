import { expect, test } from "vitest";
import { bind, sql } from "../../../src/sql/sql.js";
import { counting, open, openColumn } from "./open.js";

test.each([
  ["unsigned big int", { kind: "BigInt" }],
  ["INT8", { kind: "BigInt" }],
  ["tinyint(1)", { kind: "Int" }],
  ["point", { kind: "String" }],
  ["decimal( 10 , 2 )", { kind: "Numeric", precision: 10, scale: 2 }],
  ["double precision", { kind: "Float" }],
  ["timestamp with time zone", { kind: "DateTime" }],
  ["nvarchar(40)", { kind: "String", maxLength: 40 }],
  ["mediumblob", { kind: "Blob" }],
])("%s is %j", async (declaration, type) => {
  const { column } = await openColumn(declaration);
  expect(column.info.type).toEqual(type);
  expect(column.info.inferred).toBe(false);
});

test.each([
  ["integer", ["1", "2147483648"], "BigInt"],
  ["", ["1", "null"], "Int"],
  ["", ["1", "1.5"], "Float"],
  ["", ["1", "'a'"], "String"],
  ["", ["hex(zeroblob(5000))"], "String"],
  ["", ["zeroblob(1)", "'a'"], "Blob"],
  ["", [], "String"],
  ["date", ["'2024-05-06 07:08:09'"], "DateTime"],
])("a column declared %j and holding %j is inferred to be %s", async (declaration, literals, kind) => {
  expect((await openColumn(declaration, literals)).column.info).toMatchObject({
    type: { kind },
    inferred: true,
  });
});

test.each(["", "without rowid"])("a table %s is sampled at both ends, and not between", async (options) => {
  const { model } =
    await open(`create table t (id integer primary key, a integer, b integer, c integer) ${options};
    ${counting(5000)} insert into t select i, (i = 1) << 40, (i = 2500) << 40, (i = 5000) << 40 from n`);
  expect(model("t").table.columns.map(({ type }) => type.kind)).toEqual(["Int", "BigInt", "Int", "BigInt"]);
});

test.each([
  ["numeric(5, 2) default 9.9", { value: "9.90" }, "9.9"],
  ["integer default '-3'", { value: -3 }, "-3"],
  ["boolean default true", { value: true }, "1"],
  ["text default 'it''s'", { value: "it's" }, "'it''s'"],
  ['text default "new"', { value: "new" }, "'new'"],
  ["text default 5", { value: "5" }, "'5'"],
  ["blob default x'ff'", { value: "/w==" }, "X'FF'"],
  ["integer default (1 + 1)", {}, "2"],
  ["integer default 0x10", {}, "16"],
  ["text default null", undefined, "NULL"],
])("the default of %s is %j, and can be restored", async (declaration, expected, restored) => {
  const { column, model, write, plain } = await openColumn(declaration, ["0"]);
  const { table } = model("t");
  expect(column.info.default).toEqual(expected);
  await write((transaction) => transaction.write({ verb: "update", table, values: [{ column }] }));
  expect(plain("select quote(v) from t")).toEqual([restored]);
});

test("only a row id is a key with a default, and only a key that holds NULL is nullable", async () => {
  const { tables } = await open(`create table a (id integer primary key);
    create table b (id int primary key);
    create table c (id integer primary key) without rowid;
    create table d (id text primary key, rowid text); insert into d values (null, '')`);
  expect(
    tables.map(({ columns: [id], rowAddress }) => [id?.default, id?.nullable, rowAddress?.name]),
  ).toEqual([
    [{}, false, "rowid"],
    [undefined, false, "rowid"],
    [undefined, false, undefined],
    [undefined, true, "_rowid_"],
  ]);
});

test("generated columns and indexes are told apart", async () => {
  const { model } =
    await open(`create table t (a int, b int, c as (a + 1), d int as (b) stored, unique (b, a));
    create unique index again on t (a, b); create unique index part on t (a) where b;
    create unique index computed on t (d, abs(a))`);
  const { columns, uniqueKeys, indexes } = model("t").table;
  expect(columns.map(({ generated }) => generated)).toEqual([false, false, true, true]);
  expect(uniqueKeys).toEqual([["b", "a"]]);
  expect(indexes).toEqual([["b", "a"], ["a", "b"], ["d"]]);
});

test("references resolve in any case, with no column, and in the key's own order", async () => {
  const { model, warnings } = await open(`create table owner (x int, Y int, primary key (y, x));
    insert into owner values (1, 1 << 40);
    create table t (a int, b int, c int references gone,
      foreign key (B, a) references OWNER on delete cascade, foreign key (a, b) references owner (X, y))`);
  expect(model("t").table.foreignKeys).toMatchObject([
    { columns: ["b", "a"], target: { name: "owner" }, targetColumns: ["Y", "x"], onDelete: "cascade" },
    { columns: ["a", "b"], targetColumns: ["x", "Y"], onDelete: "refuse" },
  ]);
  expect(model("t").table.columns.map(({ type }) => type.kind)).toEqual(["Int", "BigInt", "Int"]);
  expect(warnings).toContainEqual(expect.stringContaining('"gone"'));
});

test("internal tables are hidden, and a broken view is skipped with its reason", async () => {
  const { tables, warnings } = await open(`create virtual table doc using fts5 (body);
    create virtual table box using rtree (id, low, high);
    create table doc_notes (id integer primary key autoincrement); create table _rowgate_log (id);
    create table gone (id); create view broken as select * from gone; drop table gone; analyze`);
  expect(tables.map(({ name }) => name)).toEqual(["box", "doc", "doc_notes"]);
  expect(tables[1]?.columns.map(({ name }) => name)).toEqual(["body"]);
  expect(warnings).toContain('The view "broken" is skipped: no such table: main.gone.');
});

test("a view's columns take their source's type, or that of their values", async () => {
  const { model } =
    await open(`create table t (price numeric(5, 2), n integer); insert into t values (1, 1 << 40), (2, 0);
    create view w as select price, n, price * 1.5 as raised, 'x' || n as label from t where n = 0;
    create view u as select n from t union all select 'none'`);
  expect(model("w").table.columns.map(({ type }) => type.kind)).toEqual([
    "Numeric",
    "BigInt",
    "Float",
    "String",
  ]);
  expect(model("u").table.columns.map(({ type }) => type.kind)).toEqual(["String"]);
});

test("a named query is described though it gives no rows, and bad SQL is refused", async () => {
  const { provider } = await openColumn("date");
  const columns = await provider.describeQuery(
    sql`select v, count(*) as n, cast(id as numeric(5, 1)) as p from t where id = ${bind(null)} group by v`,
  );
  expect(columns.map(({ name, type }) => `${name} ${type.kind}`)).toEqual(["v Date", "n Int", "p Numeric"]);
  await expect(provider.describeQuery(sql`delete from t returning id`)).rejects.toThrow("may only read");
  await expect(provider.checkStatement(sql`update t set nothing_ = 1`)).rejects.toThrow(
    "no such column: nothing_",
  );
  await expect(provider.checkStatement(sql`commit`)).rejects.toThrow("not allowed");
});
