import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { TextMatch } from "../../../src/providers/dialect.js";
import { join, sql, type Cell } from "../../../src/sql/sql.js";
import { counting, open, openColumn } from "./open.js";

describe("text matches", () => {
  const texts = [
    "Élan",
    "élan",
    "a\0b",
    "a*b",
    "[a]",
    "50%",
    "a_b",
    "a\\b",
    "",
    "ΟΔΟΣ",
    "😀",
    "a\nb",
    "Zebra",
  ];
  const literals = [...texts.map((text) => `cast(x'${Buffer.from(text).toString("hex")}' as text)`), "null"];

  test.each<[TextMatch, string, string[]]>([
    ["contains", "É", ["Élan"]],
    ["contains", "\0b", ["a\0b"]],
    ["contains", "*", ["a*b"]],
    ["startsWith", "[", ["[a]"]],
    ["startsWith", "a\0", ["a\0b"]],
    ["startsWith", "Z", ["Zebra"]],
    ["startsWith", "z", []],
    ["startsWith", "", texts],
    ["endsWith", "b", ["a\0b", "a*b", "a_b", "a\\b", "a\nb"]],
    ["endsWith", "a", ["Zebra"]],
    ["endsWith", "", texts],
    ["icontains", "éL", ["Élan", "élan"]],
    ["icontains", "οδος", ["ΟΔΟΣ"]],
    ["icontains", "%", ["50%"]],
    ["like", "a_b", ["a\0b", "a*b", "a_b", "a\\b", "a\nb"]],
    ["like", "a\\_b", ["a_b"]],
    ["like", "a\\\\%", ["a\\b"]],
    ["like", "_", ["😀"]],
    ["like", "", [""]],
    ["like", "É%", ["Élan"]],
    ["ilike", "É%N", ["Élan", "élan"]],
  ])("%s %j, and its negation", async (match, operand, expected) => {
    const { storage, v, matching } = await openColumn("text collate nocase, unique (v)", literals);
    const condition = storage.match(v, match, operand);
    expect((await matching(condition)).map((id) => texts[id - 1])).toEqual(expected);
    expect(await matching(sql`not (${condition})`)).toHaveLength(texts.length - expected.length);
  });

  test("like agrees with SQLite's own on plain letters", async () => {
    const word = (letters: string) =>
      fc.string({ unit: fc.constantFrom(...letters.split("")), maxLength: 6 });
    const words = fc.sample(word("ab"), { seed: 1, numRuns: 40 }).map((text) => `'${text}'`);
    const { storage, v, matching, plain } = await openColumn("text", words);
    for (const pattern of fc.sample(word("ab%_"), { seed: 1, numRuns: 200 })) {
      expect(await matching(storage.match(v, "like", pattern))).toEqual(
        plain(`select id from t where v like '${pattern}'`),
      );
    }
  });

  test("a pattern that would make a regular expression backtrack is answered", async () => {
    const { storage, v, matching } = await openColumn("text", ["hex(zeroblob(5000))"]);
    expect(await matching(storage.match(v, "ilike", `${"%0".repeat(50)}%1`))).toEqual([]);
  });

  test("a prefix is found through an index", async () => {
    const { storage, v, planOf } = await openColumn("text unique");
    expect(await planOf(sql`select id from t where ${storage.match(v, "startsWith", "a")}`)).toContain(
      "SEARCH",
    );
  });
});

test.each([1, 2])("a key table of %d columns gives back every cell exactly", async (width) => {
  const { provider, column, rows } = await openColumn("");
  const cells: Cell[] = [
    9007199254740993n,
    -(2n ** 63n),
    1,
    0.1,
    2 ** 62 + 1024,
    -Infinity,
    "7",
    '["00"]',
    'a\0"😀',
    "",
    Buffer.from([0, 255]),
    Buffer.alloc(0),
    null,
  ];
  const keys = cells.map((cell, index) => [cell, cells.at(index - 1) ?? null].slice(0, width));
  const table = provider.dialect.keyTable(sql`k`, [column, column].slice(0, width), keys);
  expect(await rows(sql`select ${table.position}, ${join(table.cells)} from ${table.from}`)).toEqual(
    keys.map((key, index) => [BigInt(index), ...key]),
  );
});

test.each([
  "(id integer primary key, v integer)",
  "(id integer, v integer, shard integer default 0, primary key (id, shard)) without rowid",
])("a page for each key is found through the index of t %s", async (definition) => {
  const database = await open(`create table t ${definition}; create index by_v on t (v);
    ${counting(300)} insert into t (id, v) select i, i % 3 from n`);
  const { dialect } = database.provider;
  const keys = dialect.keyTable(sql`k`, [database.subject().column], [[2n], [7n], [0n]]);
  const select = {
    table: database.model("t").table,
    keys: { table: keys, link: sql`t.v = ${join(keys.cells)}` },
    list: [sql`t.id`],
    orderBy: [{ expression: sql`t.id`, descending: true, nullable: false, nullsFirst: true }],
    limit: 2,
    offset: 1,
  };
  const statement = dialect.selectPerKey(select, 100);
  // Only the rows of one key have an order.
  const found = await database.rows(statement);
  expect(found.toSorted((one, other) => Number(one[1]) - Number(other[1]))).toEqual([
    [296n, 0n],
    [293n, 0n],
    [297n, 2n],
    [294n, 2n],
  ]);
  const plan = await database.planOf(statement);
  expect(plan).toContain("USING COVERING INDEX by_v (v=?)");
  expect(plan).not.toContain("SCAN c");
  // Only the rows of the pages are sorted, and not each key's children.
  expect(plan.match(/TEMP B-TREE/g)).toHaveLength(1);
});

test("blobs are measured and sliced in bytes, text too", async () => {
  const { provider, column, v, rows } = await openColumn("blob", ["x'00010203'", "'é!'", "x''", "null"]);
  const { dialect } = provider;
  const found = await rows(
    sql`select ${dialect.blobLength(column, v)}, ${dialect.blobSlice(column, v, 1, 2)} from t`,
  );
  expect(found).toEqual([
    [4n, Buffer.from([1, 2])],
    [3n, Buffer.from([0xa9, 0x21])],
    [0n, Buffer.alloc(0)],
    [null, null],
  ]);
});
