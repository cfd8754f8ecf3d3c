import { afterAll, beforeAll, expect, test } from "vitest";
import { join, sql, spell, trusted, type Sql } from "../../../src/sql/sql.js";
import type { Value } from "../../../src/values/value-type.js";
import { found, openDatabase, type Opened } from "./open-database.js";

let opened: Opened;
beforeAll(async () => {
  opened = await openDatabase(
    `create type mood as enum ('common', 'rare'); create domain feeling as mood;
    create schema addons; create extension citext schema addons;
    create table item (id int primary key, parent int, small smallint, code char(6), name varchar(9), ratio real,
      fee money, made timestamptz, feeling feeling, tags varchar[], email addons.citext, label text collate "C");
    insert into item select n, n % 500, n, n, n, n, n, to_timestamp(n), case n when 1 then 'rare'::mood end, array[n], n, n
      from generate_series(1, 20000) n;
    create index on item (parent, id); create index on item using gin (tags);
    ${["small", "code", "name", "ratio", "fee", "made", "feeling", "email", "label"].map((name) => `create index on item (${name});`).join("")}
    analyze item`,
    { postgres: { pool: { max: 1 } } },
  );
});
afterAll(() => opened.close());

/** Runs a statement until PostgreSQL has settled on a plan, and gives that plan. */
async function settledPlan(statement: Sql) {
  for (let run = 0; run < 8; run++) await opened.rows(statement);
  const prepared = await opened.rows("select statement, name, generic_plans from pg_prepared_statements");
  const text = spell(statement.text, (position) => `$${String(position)}`);
  const [, name, generic] = found(prepared.find(([known]) => known === text));
  const values = join(statement.values.map((value) => trusted(`'${String(value)}'`)));
  const plan = await opened.rows(sql`explain execute ${trusted(String(name))} (${values})`);
  return { plan: plan.join("\n"), isReused: Number(generic) > 0 };
}

test.each<[string, Value]>([
  ["id", 7],
  ["small", 100_000],
  ["code", "7"],
  ["name", "7"],
  ["ratio", 7.1],
  ["fee", "7.00"],
  ["made", "1970-01-01T00:00:07Z"],
  ["feeling", "rare"],
  ["email", "7"],
])("comparing %s uses its index", async (name, given) => {
  const { type } = opened.column("item", name);
  const operand = type.kind === "Enum" ? found(type.values[1]).name : given;
  const storage = opened.storage("item", name);
  for (const condition of [
    storage.compare(trusted(name), "=", operand),
    storage.oneOf(trusted(name), [operand]),
  ]) {
    expect((await settledPlan(sql`select id from item where ${condition}`)).plan).toContain("Index Cond");
  }
});

test.each([
  ["email", "email"],
  ["code", "label"],
  ["name", "label"],
  ["name", "code"],
])("a link from the key %s to %s uses an index in both directions", async (above, below) => {
  const [parent, child] = [opened.column("item", above).info, opened.column("item", below).info];
  for (const [finds, found, given] of [
    ["parent", above, below],
    ["child", below, above],
  ] as const) {
    const search = { finds, found: trusted(`t.${found}`), given: trusted(`o.${given}`), isCell: false };
    const link = opened.provider.dialect.link({ parent, child, isEnforced: true }, search);
    const plan = await opened.rows(sql`explain select from item o join item t on ${link} where o.id = 7`);
    expect(plan.join()).not.toContain("Seq Scan");
  }
});

test("a page after a cursor is planned once, on the index", async () => {
  const after = opened.storage("item", "id").bindSortKey("19000");
  const { plan, isReused } = await settledPlan(
    opened.provider.dialect.select({
      table: opened.table("item"),
      list: [sql`name`],
      where: [sql`id > ${after}`],
      orderBy: [{ expression: sql`id`, descending: false, nullable: false, nullsFirst: false }],
      limit: 101,
    }),
  );
  expect(plan).toMatch(/Limit.*\n.*Index Scan using item_pkey/);
  expect(isReused).toBe(true);
});

test("each key's page comes from the index, in order", async () => {
  const { dialect } = opened.provider;
  const parents = Array.from({ length: 20 }, (_key, index) => [String(20 - index)]);
  const keys = dialect.keyTable(sql`k`, [opened.column("item", "parent")], parents);
  const select = {
    table: opened.table("item"),
    keys: { table: keys, link: sql`t.parent = ${found(keys.cells[0])}` },
    list: [sql`t.id`, sql`t.id`],
    orderBy: [{ expression: sql`t.id`, descending: true, nullable: false, nullsFirst: true }],
    limit: 2,
  };
  const statement = dialect.selectPerKey(select, 1000);
  const rows = await opened.rows(statement);
  expect(rows.slice(0, 3).map(String)).toEqual(["19520,19520,0", "19020,19020,0", "19519,19519,1"]);
  const { plan, isReused } = await settledPlan(statement);
  expect(plan).toContain("item_parent_id_idx");
  expect(plan).not.toContain("Sort");
  expect(isReused).toBe(true);
});
