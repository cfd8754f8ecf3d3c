import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import {
  compareValues,
  fitValue,
  parseText,
  parseValue,
  type ScalarName,
  type ValueType,
  ValueError,
} from "../../src/sets-entry.js";
import { postgres, type TestDatabase } from "../support/engines.js";
import { seeded, wires, zoned } from "./arbitraries.js";

let database: TestDatabase;
beforeAll(async () => {
  database = await postgres.createDatabase(`
    create function kept(value text, type text) returns text language plpgsql as $$
      declare result text;
      begin
        execute format('select (%L::%s)::text', value, type) into result;
        return result;
      exception when numeric_value_out_of_range then return null;
      end $$;
    create function iso(value interval) returns text language sql set intervalstyle = iso_8601 as 'select value::text';
    create function in_kolkata(value timestamptz) returns text language sql set timezone = 'Asia/Kolkata' as 'select value::text'`);
  await database.keepConnection();
  return () => database.drop();
});

const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns = seeded.numRuns) =>
  fc.sample(arbitrary, { ...seeded, numRuns });

/** `expression` for each of `texts`, which it calls `given`. */
async function select<T = string>(expression: string, texts: readonly string[]): Promise<T[]> {
  const sql = `select ${expression} as result from unnest($1::text[]) with ordinality as t(given, position) order by position`;
  return (await database.query<{ result: T }>(sql, [texts])).map(({ result }) => result);
}

function fitted(type: ValueType, wire: unknown) {
  try {
    return fitValue(type, parseValue(type, wire));
  } catch (error) {
    if (error instanceof ValueError) return null;
    throw error;
  }
}

/** PostgreSQL counts years before 1 backwards, and takes no sign on later ones. */
function spelt(wire: string): string {
  const [, year = "", rest] = /^([+-]?\d{4,})(-\d\d-\d\d.*)$/.exec(wire) ?? [];
  const number = Number(year);
  return String(number < 1 ? 1 - number : number).padStart(4, "0") + rest + (number < 1 ? " BC" : "");
}

const same = (wire: string) => wire;

it.each<[string, ScalarName, fc.Arbitrary<string>, (wire: string) => string, string]>([
  ["bigint", "BigInt", wires.BigInt, same, "%::text"],
  ["numeric", "Numeric", wires.Numeric, same, "%::text"],
  ["date", "Date", wires.Date, spelt, "%::text"],
  ["time", "Time", wires.Time, same, "%::text"],
  ["timetz", "Time", zoned(wires.Time), same, "%::text"],
  ["timestamp", "DateTime", wires.DateTime, spelt, "%::text"],
  ["timestamptz", "DateTime", zoned(wires.DateTime), spelt, "in_kolkata(%)"],
  ["interval", "Duration", wires.Duration, same, "%::text"],
  ["uuid", "UUID", wires.UUID, same, "%::text"],
  ["bytea", "Binary", wires.Binary, (wire) => `\\x${Buffer.from(wire, "base64").toString("hex")}`, "%::text"],
])("reads and orders %s as PostgreSQL does", async (name, kind, arbitrary, spell, output) => {
  const given = sample(arbitrary);
  const values = given.map((wire) => parseValue({ kind }, wire));
  const texts = await select(output.replace("%", `given::${name}`), given.map(spell));
  expect(texts.map((text) => parseText({ kind }, text))).toEqual(values);

  const ranks = await select<number>(`(rank() over (order by given::${name}))::int`, given.map(spell));
  expect(values.map((a) => 1 + values.filter((b) => compareValues({ kind }, b, a) < 0).length)).toEqual(
    ranks,
  );
});

it("spells numerics and durations as PostgreSQL does", async () => {
  const [numerics, durations] = [sample(wires.Numeric), sample(wires.Duration)];
  expect(numerics.map((wire) => parseValue({ kind: "Numeric" }, wire))).toEqual(
    await select("given::numeric::text", numerics),
  );
  expect(durations.map((wire) => parseValue({ kind: "Duration" }, wire))).toEqual(
    await select("iso(given::interval)", durations),
  );
});

it.each([
  [10, 2],
  [5, 0],
  [4, 4],
  [3, -2],
  [3, 6],
])("fits numeric(%i,%i) exactly when PostgreSQL keeps the number", async (precision, scale) => {
  const given = [...sample(wires.Numeric, 1000), "0", "0.000999", "0.001", "99900", "100000"];
  const kept = `kept(given, 'numeric(${precision},${scale})')`;
  const stored = await select(`case when ${kept}::numeric = given::numeric then ${kept} end`, given);
  expect(given.map((wire) => fitted({ kind: "Numeric", precision, scale }, wire))).toEqual(stored);
});

it("fits single precision exactly when PostgreSQL gives the number back", async () => {
  const singles = sample(fc.float({ noNaN: true, noDefaultInfinity: true }), 500);
  const powers = Array.from({ length: 277 }, (_, index) => 2 ** (index - 149));
  const nearby = [...singles, ...powers].flatMap((single) =>
    [6, 7, 8, 9].map((digits) => single.toPrecision(digits)),
  );
  const given = [
    ...nearby,
    ...(await select("given::real::text", [...singles, ...powers].map(String))),
    "33554450",
  ];
  const stored = await select<string | null>("kept(given, 'real')", given);
  const disputed = given.filter((text, index) => {
    const comesBack = stored[index] !== null && Number(stored[index]) === Number(text);
    return comesBack !== (fitted({ kind: "Float", bits: 32 }, Number(text)) !== null);
  });
  expect(disputed).toEqual([]);
});

it("reads PostgreSQL's arrays", async () => {
  const item = fc.oneof(
    fc.string({ unit: fc.constantFrom(...' ,{}"\\\na\u00a0') }),
    fc.constantFrom("NULL", "null", null),
  );
  const lists = sample(fc.array(item));
  const texts = await select(
    "array(select json_array_elements_text(given::json))::text",
    lists.map((list) => JSON.stringify(list)),
  );
  expect(texts.map((text) => parseText({ kind: "List", item: { kind: "String" } }, text))).toEqual(lists);
});
