import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openSqlite } from "../../../src/providers/sqlite/open.js";
import { sql, trusted } from "../../../src/sql/sql.js";
import { folderWith } from "../../support/command.js";
import { counting, open } from "./open.js";

test.each([
  ["a, b, unique (b, a)", "UNIQUE", ["b", "a"]],
  ["a integer primary key, b", "UNIQUE", ["a"]],
  ['"a, x.y" unique, b', "UNIQUE", ["a, x.y"]],
  [`a, b); create unique index "i'" on "my.t" (lower("B")) where (a > 0`, "UNIQUE", ["b"]],
  ["a, b not null as (null), c", "REQUIRED", ["b"]],
  ["a, length check (length(A) > 5 and 'length' <> '')", "CHECK", ["a"]],
  [`a, b, check ( "b" > 5 )`, "CHECK", ["b"]],
  ["a constraint fine check (a > 0), b, constraint [in order] check (a < b /* ) */)", "CHECK", ["a", "b"]],
  ["a int, b blob) strict; select (1", "INVALID", ["b"]],
])("a refusal by (%s) is %s, in %j", async (definition, code, columns) => {
  const { write } = await open(
    `create table decoy (z, b check ( "b" > 5 )); create table "my.t" (${definition})`,
  );
  const writing = write((transaction) => transaction.run(sql`insert into "my.t" values (1, 1), (1, 1)`));
  await expect(writing).rejects.toMatchObject({ code, violation: { table: "my.t", columns } });
});

describe("foreign keys", () => {
  const script = `create table parent (id integer primary key); insert into parent values (1), (2);
    create table eager (p references parent on delete restrict); insert into eager values (1);
    create table lazy (old references parent deferrable initially deferred,
      fresh references parent deferrable initially deferred); insert into lazy values (404, 2)`;

  test.each(["insert into eager values (9)", "delete from parent where id = 1"])(
    "%s is refused",
    async (text) => {
      const { write } = await open(script);
      const writing = write((transaction) => transaction.run(trusted(text)));
      await expect(writing).rejects.toMatchObject({ code: "FOREIGN_KEY", violation: { columns: [] } });
    },
  );

  test.each([{}, { dryRun: true }, { opaque: true }])(
    "a deferred one is found, and no older fault (%j)",
    async (options) => {
      const { write, plain } = await open(script);
      for (const text of ["insert into lazy values (1, 9)", "delete from parent where id = 2"]) {
        const writing = write((transaction) => transaction.run(trusted(text)), options);
        await expect(writing).rejects.toMatchObject({
          code: "FOREIGN_KEY",
          violation: { table: "lazy", columns: ["fresh"] },
        });
      }
      expect(plain("select count(*) from lazy, parent")).toEqual([2]);
      expect(
        await write((transaction) => transaction.run(sql`insert into lazy values (1, 1)`), options),
      ).toBe(1);
    },
  );
});

describe("the file", () => {
  const table = "create table t (v);";

  test("one that is missing, a folder or no database is refused, and nothing is created or changed", async () => {
    const folder = folderWith();
    const files = { "long.txt": "text ".repeat(500), "short.txt": "\n" };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const opening = (name: string) =>
      expect(openSqlite(join(folder, name), { sqlite: { journalMode: "wal" } })).rejects;
    await opening("missing.db").toThrow("missing.db. The file does not exist.");
    await opening(".").toThrow("It is a folder");
    await opening("long.txt").toThrow("not a SQLite database");
    await opening("short.txt").toThrow("not a SQLite database");
    const after = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
    expect(Object.fromEntries(after)).toEqual(files);
  });

  test.each([undefined, "wal"] as const)(
    "the journal mode changes only if it is configured (%s)",
    async (journalMode) => {
      const { provider, warnings, plain } = await open(table, { sqlite: { journalMode } });
      plain("select * from t");
      expect(plain("pragma journal_mode")).toEqual([journalMode ?? "delete"]);
      expect(provider.readsLeaveWritersFree).toBe(journalMode === "wal");
      expect(warnings.join().includes('journalMode: "wal"')).toBe(journalMode !== "wal");
    },
  );

  test("neither a read nor a read-only provider can write", async () => {
    const insert = sql`insert into t values (1)`;
    await expect((await open(table)).rows(insert)).rejects.toThrow("read-only");
    const { write, plain } = await open(table, { readOnly: true, sqlite: { journalMode: "wal" } });
    await expect(write((transaction) => transaction.run(insert))).rejects.toThrow("read-only");
    expect(plain("pragma journal_mode")).toEqual(["delete"]);
  });

  test("a full disk is named, and nothing is kept", async () => {
    const { write, plain } = await open(table);
    const writing = write(async (transaction) => {
      await transaction.rows(sql`pragma max_page_count = 5`);
      await transaction.run(sql`insert into t values (1)`);
      await transaction.run(sql`insert into t values (zeroblob(100000))`);
    });
    await expect(writing).rejects.toThrow("The disk is full");
    expect(plain("select v from t")).toEqual([]);
  });

  test("damage is named", async () => {
    const { path, rows } = await open(`${table} ${counting(5000)} insert into t select i from n`);
    writeFileSync(path, readFileSync(path).fill(255, 8192));
    await expect(rows(sql`select sum(v) from t`)).rejects.toThrow("The database file is damaged");
  });

  test("a table that has vanished is named", async () => {
    const { other, rows } = await open(table);
    await rows(sql`select v from t`);
    other.exec("drop table t");
    await expect(rows(sql`select v from t`)).rejects.toThrow("no such table: t");
  });
});
