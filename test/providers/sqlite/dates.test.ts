import { describe, expect, test } from "vitest";
import type { Comparison } from "../../../src/providers/dialect.js";
import { sql } from "../../../src/sql/sql.js";
import { counting, open, openColumn } from "./open.js";

const comparisons: Comparison[] = ["=", "<>", "<", "<=", ">", ">="];

test.each([
  [
    "'2024-05-06 07:08:09'",
    "2024-05-06T07:08:09",
    "2025-01-02T03:04:05.250000",
    "2025-01-02 03:04:05.250000",
  ],
  ["'2024-05-06T07:08'", "2024-05-06T07:08:00", "2025-01-02T03:04:05Z", "2025-01-02T03:04:05"],
  [
    "'2024-05-06T07:08:09.100Z'",
    "2024-05-06T07:08:09.100000Z",
    "2025-01-02T03:04:05Z",
    "2025-01-02T03:04:05.000Z",
  ],
  [
    "'2024-05-06 00:08:09+02:00'",
    "2024-05-05T22:08:09Z",
    "2025-01-02T03:04:05Z",
    "2025-01-02 03:04:05+00:00",
  ],
  ["'2024-05-06'", "2024-05-06T00:00:00", "2025-01-02T00:00:00", "2025-01-02"],
  ["1714979289", "2024-05-06T07:08:09", "1970-02-01T00:00:00", 2678400],
  ["1714979289.5", "2024-05-06T07:08:09.500000", "2024-05-06T07:08:09.250000", 1714979289.25],
  ["1714979289123", "2024-05-06T07:08:09.123000", "1969-12-31T23:59:59.999000", -1],
  ["julianday('2024-05-06 07:08:09.123')", "2024-05-06T07:08:09.123000", "2000-01-01T18:00:00", 2451545.25],
])("%s is read as %s, and beside it %s is written as %j", async (literal, read, value, written) => {
  const { insert, values, plain } = await openColumn("datetime", [literal]);
  await insert(value);
  const [first, second] = (await values()) as string[];
  expect([first, second?.replace("Z", "")]).toEqual([read, value.replace("Z", "")]);
  expect(plain("select v from t where id = 2")).toEqual([written]);
});

test.each([
  ["1714979289", "2024-05-06T07:08:09.500000", "Unix seconds"],
  ["1714979289123", "2024-05-06T07:08:09.000250", "Unix milliseconds"],
  ["2460436.8", "2024-05-06T07:08:09.000250", "Julian days"],
])("beside %s, %s is refused and not cut", async (literal, value, spelling) => {
  const { storage } = await openColumn("datetime", [literal]);
  expect(() => storage.encode(value)).toThrow(spelling);
});

test("an empty integer column that is served as DateTime takes Unix seconds", async () => {
  const { insert, plain } = await openColumn("integer", [], {
    models: { T: { columns: { v: { type: "DateTime" } } } },
  });
  await insert("2024-05-06T07:08:09");
  expect(plain("select v from t")).toEqual([1714979289]);
});

test("infinities and far years sort around the others", async () => {
  const { insert, values, sorted, storage, v, matching } = await openColumn("date");
  const days = ["infinity", "+010000-01-01", "2024-01-01", "-000001-01-01", "-000044-03-15", "-infinity"];
  for (const day of days) await insert(day);
  expect(await values()).toEqual(days);
  expect(await sorted()).toEqual([6, 5, 4, 3, 2, 1]);
  expect(await matching(storage.compare(v, ">", "2000-01-01"))).toEqual([1, 2, 3]);
  expect(await matching(storage.compare(v, "<", "2000-01-01"))).toEqual([4, 5, 6]);
});

test.each([
  ["2024-05-10", "2024-05-10T00:00:00"],
  ["2024-05-10 10:20:30", "2024-05-10T10:20:30"],
  ["2024-05-10T10:20:30Z", "2024-05-10T10:20:30"],
  ["2024-05-10T10:20:30.000Z", "2024-05-10T10:20:30"],
  ["2024-05-10 10:20:30.120", "2024-05-10T10:20:30.120000"],
])("%s, in its column's usual spelling, equals %s in another", async (usual, value) => {
  const { storage, v, matching } = await openColumn("datetime", [
    `'${usual}'`,
    `'${usual}'`,
    `'${value}+00:00'`,
  ]);
  expect(await matching(storage.compare(v, "=", value))).toEqual([1, 2, 3]);
});

const spellings = {
  space: "datetime(at, 'unixepoch')",
  iso: "strftime('%Y-%m-%dT%H:%M:%fZ', at, 'unixepoch')",
  seconds: "at",
  milliseconds: "at * 1000",
  julian: "julianday(at, 'unixepoch')",
  offset: "datetime(at, 'unixepoch', '+13 hours') || '+13:00'",
};
const mixed = `case id % 6 ${Object.values(spellings)
  .map((spelling, index) => `when ${String(index)} then ${spelling}`)
  .join(" ")} end`;

/** More rows than are sampled. `at` holds each row's true time. */
async function openLarge(spelling: string) {
  const database = await open(`create table t (id integer primary key, at integer, v datetime);
    ${counting(2500)} insert into t select i, 1714979289 + (i * 7919 % 1250) * 600, null from n;
    update t set v = ${spelling} where id % 50 <> 0; create index by_v on t (v)`);
  return { ...database, ...database.subject() };
}

describe("in a large indexed column", () => {
  const oddOneOut = (odd: string) => `iif(id = 1251, ${odd}, ${spellings.space})`;
  const cases: [string, string, boolean][] = [
    ...Object.entries(spellings).map(([name, spelling]): [string, string, boolean] => [
      name,
      spelling,
      name !== "offset",
    ]),
    ["mixed", mixed, false],
    ["one number among texts", oddOneOut(spellings.seconds), false],
    ["one other text", oddOneOut(spellings.offset), false],
  ];

  test.each(cases)("%s: filters and order follow the values", async (_name, spelling, usesIndex) => {
    const { storage, v, matching, sorted, plain, planOf } = await openLarge(spelling);
    for (const at of [1714979289 + 600 * 600, 1714979289 + 600 * 600 + 0.5]) {
      const operand = new Date(at * 1000).toISOString();
      for (const comparison of comparisons) {
        expect(await matching(storage.compare(v, comparison, operand))).toEqual(
          plain(`select id from t where v is not null and at ${comparison} ${String(at)} order by id`),
        );
      }
    }
    expect(await sorted()).toEqual(plain("select id from t order by iif(v is null, null, at), id"));
    const equal = storage.compare(v, "=", "2024-05-06T07:08:09");
    expect(await planOf(sql`select id from t where ${equal}`)).not.toContain("SCAN");
    const ordering = await planOf(sql`select id from t order by ${storage.sortKey(v)}`);
    expect(!ordering.includes("TEMP B-TREE")).toBe(usesIndex);
  });

  test("a write that would put the index out of order is refused", async () => {
    const { storage } = await openLarge(spellings.iso);
    expect(() => storage.encode("2024-05-06T07:08:09.000250Z")).toThrow("out of order");
  });

  test("a cursor outlives a change in how the column is sorted", async () => {
    const [ordered, keyed] = [await openLarge(spellings.iso), await openLarge(mixed)];
    const handOver = async (from: typeof keyed, to: typeof keyed) => {
      const [[cell] = []] = await from.rows(sql`select ${from.storage.sortKey(from.v)} from t where id = 7`);
      return to.matching(sql`${to.storage.sortKey(to.v)} = ${to.storage.bindSortKey(cell ?? "")}`);
    };
    expect([await handOver(ordered, keyed), await handOver(keyed, ordered)]).toEqual([
      [7, 1257],
      [7, 1257],
    ]);
  });
});
