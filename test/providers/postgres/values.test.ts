import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Comparison } from "../../../src/providers/dialect.js";
import { nativeFor } from "../../../src/providers/postgres/values/native.js";
import { textDecoder } from "../../../src/providers/postgres/codecs/text-decoder.js";
import { bind, identifier, sql, type Sql } from "../../../src/sql/sql.js";
import { parseValue } from "../../../src/values/codecs.js";
import { ValueError } from "../../../src/values/value-error.js";
import { itemOf, type Value } from "../../../src/values/value-type.js";
import { awkwardSettings, found, openDatabase, type Opened } from "./open-database.js";
import { samples } from "./value-samples.js";

const cases = Object.entries(samples).map(([type, pairs], index) => ({
  type,
  table: `sample_${String(index)}`,
  literals: pairs.map(([literal]) => literal),
  values: pairs.map(([, value]) => value),
}));

const script = `
  create extension citext;
  create type mood as enum ('sad', 'ok');
  create domain feeling as mood;
  create domain ids as bigint[];
  create domain positive as int check (value > 0);
  create type pair as (a int, b json);
  create collation loose (provider = icu, locale = '@colStrength=secondary', deterministic = false);
  create table word (plain text, loose text collate loose, folded citext, list text[], day interval day, label name);
  insert into word select w, w, w from unnest(array['Éclair', 'éclair', '100%', 'a_b', 'axb', 'a\\b']) w;
  create table stray (grid int[], number float8);
  insert into stray values ('{{1,2},{3,4}}', 'NaN');
  create table loose_type (id int primary key, digits text, small int, object oid, ratio float8, moment text);
  insert into loose_type values (1, '9', 1, 7, 0.5, '2024-01-01 10:00'), (2, '10', 0, 8, 'NaN', '2024-01-01T10:30:00+01:00');
  ${cases
    .map(
      ({ type, table, literals }) => `create table ${table} (id int primary key, v ${type});
        insert into ${table} values (-1, null), ${literals.map((literal, id) => `(${String(id)}, '${literal}')`).join()};`,
    )
    .join("\n")}
  ${awkwardSettings}`;

let opened: Opened;
beforeAll(async () => {
  const columns = {
    digits: { type: "BigInt" },
    small: { type: "Boolean" },
    object: { type: "Int" },
    ratio: { type: "String" },
    moment: { type: "DateTime" },
  } as const;
  opened = await openDatabase(
    script,
    { models: { LooseType: { columns } } },
    "template template0 locale 'C'",
  );
});
afterAll(() => opened.close());

const v = sql`t.v`;
const tableOf = (type: string) => found(cases.find((sample) => sample.type === type)).table;

async function idsWhere(table: string, condition: Sql): Promise<number[]> {
  const rows = await opened.rows(sql`select id from ${identifier(table)} t where ${condition} order by id`);
  return rows.map(([id]) => Number(id));
}

/** The enum's labels by their GraphQL names. */
function wire(table: string, value: Value | null): Value | null {
  const { type } = opened.column(table, "v");
  const item = itemOf(type);
  if (item.kind !== "Enum" || value === null) return value;
  if (Array.isArray(value)) return value.map((label: Value | null) => wire(table, label));
  return found(item.values.find(({ label }) => label === value)).name;
}

describe.each(cases)("$type", ({ table, values: labelled }) => {
  const name = identifier(table);
  const ids = labelled.map((_value, id) => id);
  const expected = () => labelled.map((value) => found(wire(table, value)));

  test("is read exactly, in order, and found again by its sort key", async () => {
    const storage = opened.storage(table, "v");
    const { expression, decode } = storage.select(v);
    const key = storage.sortKey(v);
    const rows = await opened.rows(
      sql`select ${expression}, ${key} from ${name} t where id >= 0 order by ${key}`,
    );
    expect(rows.map(([cell]) => decode(found(cell)))).toEqual(expected());
    const first = storage.bindSortKey(found(rows[0]?.[1]));
    expect(await idsWhere(table, sql`${key} > ${first}`)).toEqual(ids.slice(1));
  });

  test("compares by value, and never with NULL", async () => {
    const storage = opened.storage(table, "v");
    for (const [id, value] of expected().entries()) {
      expect(await idsWhere(table, storage.compare(v, "=", value))).toEqual([id]);
      expect(await idsWhere(table, storage.compare(v, ">", value))).toEqual(ids.slice(id + 1));
      expect(await idsWhere(table, sql`not ${storage.oneOf(v, [value])}`)).toEqual(ids.toSpliced(id, 1));
    }
  });

  test("is written as the literal is, singly and in bulk", async () => {
    const storage = opened.storage(table, "v");
    const cells = [...expected().map((value) => storage.encode(value)), null];
    const columns = [opened.column(table, "id"), opened.column(table, "v")];
    const texts = sql`select v::text from ${name} order by id = -1, id`;
    const before = await opened.rows(texts);
    await opened.write(
      async (transaction) => {
        await transaction.run(sql`delete from ${name}`);
        for (const [id, cell] of cells.entries()) {
          await transaction.run(sql`insert into ${name} values (${bind(id)}, ${storage.bind(cell)})`);
        }
        await transaction.insertMany(
          opened.table(table),
          columns,
          cells.map((cell, id) => [100 + id, cell]),
        );
        expect(await transaction.rows(texts)).toEqual([...before, ...before]);
      },
      { dryRun: true },
    );
  });
});

test.each([
  "smallint",
  "money",
  "real",
  "timestamptz",
  "interval",
  "bytea",
  "char(2)",
  "mood",
  "inet",
  "ids",
  "positive[]",
  "jsonb",
])("raw cells of %s find their rows", async (type) => {
  const table = tableOf(type);
  const keys = await opened.rows(`select v from ${table} where id >= 0 order by id`);
  const { from, position, cells } = opened.provider.dialect.keyTable(
    sql`k`,
    [opened.column(table, "v")],
    keys,
  );
  const pairs = await opened.rows(
    sql`select ${position}, id from ${from} join ${identifier(table)} t on t.v = ${found(cells[0])} order by 1`,
  );
  expect(pairs).toEqual(keys.map((_key, id) => [String(id), String(id)]));
  expect(await idsWhere(table, sql`t.v = ${opened.storage(table, "v").bind(found(keys[0]?.[0]))}`)).toEqual([
    0,
  ]);
});

test.each<[string, Comparison, unknown, number[]]>([
  ["smallint", "<", 100_000, [0, 1]],
  ["char(2)", "=", "NOR", []],
  ["varchar(3)", "=", "b😀cd", []],
  ["numeric(30,10)", "=", "1.50000000001", []],
  ["money", "=", "0.101", []],
  ["money", "<", "1e30", [0, 1, 2]],
  ["real", "=", 0.1000000001, []],
  ["real", "<", 1e300, [0, 1]],
  ["name", "=", "a".repeat(80), []],
  ['"char"', "=", "ab", []],
  ["citext", "=", "b", [1]],
  ["positive[]", "=", [-1], []],
  ["timestamp", "=", "2024-02-03T04:05:06.000100400", []],
  ["timestamp", ">=", "2024-02-03T04:05:06.000100400", [2, 3]],
  ["timestamp", "=", "2024-02-03T05:05:06.0001+01:00", [1]],
  ["timestamptz", "=", "1800-01-01T00:00:00", [1]],
  ["timetz", "<", "13:14:15", [0]],
  ["interval", "<=", "P-1Y-2M3DT-4H-5M-6.5000001S", []],
])("%s %s %j is not rounded, cut or refused", async (type, comparison, operand, ids) => {
  const table = tableOf(type);
  const value = parseValue(opened.column(table, "v").type, operand);
  const storage = opened.storage(table, "v");
  expect(await idsWhere(table, storage.compare(v, comparison, value))).toEqual(ids);
  if (comparison === "=") expect(await idsWhere(table, storage.oneOf(v, [value]))).toEqual(ids);
});

test.each<[string, "sum" | "avg" | "min" | "max", Value]>([
  ["smallint", "sum", "-32761"],
  ["smallint", "avg", -16380.5],
  ["bigint", "sum", "18014398509481985"],
  ["money", "sum", "92233720367313191.12"],
  ["money", "min", "-1234567.05"],
  ["uuid", "max", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],
  ["boolean", "min", false],
  ["citext", "max", "B"],
  ["inet", "min", "9.0.0.1"],
  ["box", "max", "(2,2),(0,0)"],
  ["date", "max", "infinity"],
])("the %s %s", async (type, aggregate, value) => {
  const { expression, decode } = opened.storage(tableOf(type), "v").aggregate(v, aggregate);
  const [row] = await opened.rows(sql`select ${expression} from ${identifier(tableOf(type))} t`);
  expect(decode(found(row?.[0]))).toEqual(value);
});

test("a list holds all or any of some items", async () => {
  const table = tableOf("positive[]");
  const storage = opened.storage(table, "v");
  expect(await idsWhere(table, storage.holds(v, "all", [3, 2]))).toEqual([1]);
  expect(await idsWhere(table, storage.holds(v, "any", [-1, 1, 3]))).toEqual([0, 1]);
});

test.each(["plain", "loose", "folded"])(
  "text matches in a C-locale database, in the column %s",
  async (name) => {
    const storage = opened.storage("word", name);
    const matching = async (match: Parameters<typeof storage.match>[1], operand: string) => {
      const condition = storage.match(identifier(name), match, operand);
      return (await opened.rows(sql`select plain from word where ${condition} order by 1`)).flat();
    };
    expect(await matching("icontains", "ÉCL")).toEqual(["Éclair", "éclair"]);
    expect(await matching("ilike", "é_LAIR")).toEqual(["Éclair", "éclair"]);
    expect(await matching("startsWith", "é")).toEqual(["éclair"]);
    expect(await matching("contains", "CL")).toEqual([]);
    expect(await matching("endsWith", "%")).toEqual(["100%"]);
    expect(await matching("contains", "\\")).toEqual(["a\\b"]);
    expect(await matching("like", "a\\_b")).toEqual(["a_b"]);
  },
);

test("what PostgreSQL would cut or refuse is not encoded", () => {
  expect(() => opened.storage("word", "plain").encode("a\0b")).toThrow(ValueError);
  expect(() => opened.storage("word", "label").encode("é".repeat(32))).toThrow(ValueError);
  expect(() => opened.storage("word", "day").encode("P1DT1H")).toThrow(ValueError);
  expect(opened.storage("word", "day").encode("P1M1D")).toBe("P1M1D");
  expect(() => opened.storage(tableOf("money"), "v").encode("0.001")).toThrow(ValueError);
});

test.each(["grid", "number"])("the stored %s is a stray value", async (name) => {
  const { expression, decode } = opened.storage("stray", name).select(identifier(name));
  const [row] = await opened.rows(sql`select ${expression} from stray`);
  const cell = found(row?.[0]);
  expect(() => decode(cell)).toThrow(ValueError);
});

test.each<[string, Value, Value]>([
  ["digits", "9", "10"],
  ["object", 7, 8],
  ["ratio", "0.5", "NaN"],
  ["small", false, true],
  ["moment", "2024-01-01T09:30:00Z", "2024-01-01T10:00:00"],
])("the column %s follows its configured type", async (name, low, high) => {
  const storage = opened.storage("loose_type", name);
  const reference = identifier(name);
  const { expression, decode } = storage.select(reference);
  const read = async (condition: Sql) => {
    const order = storage.sortKey(reference);
    const rows = await opened.rows(
      sql`select ${expression} from loose_type where ${condition} order by ${order}`,
    );
    return rows.map(([cell]) => decode(found(cell)));
  };
  expect(await read(sql`true`)).toEqual([low, high]);
  expect(await read(storage.compare(reference, ">", low))).toEqual([high]);
  await opened.run(sql`update loose_type set ${reference} = ${storage.bind(storage.encode(high))}`);
  expect(await read(sql`true`)).toEqual([high, high]);
});

test("any list of texts comes back as it went in", async () => {
  const storage = opened.storage("word", "list");
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'\\"{}, \nN') }),
    fc.constant("NULL"),
    fc.string({ unit: "grapheme" }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.option(text)), async (list) => {
      const { expression, decode } = storage.select(storage.bind(storage.encode(list)));
      const [row] = await opened.rows(sql`select ${expression}, to_json(${expression})`);
      expect(decode(found(row?.[0]))).toEqual(list);
      expect(JSON.parse(String(row?.[1]))).toEqual(list);
    }),
    { seed: 1 },
  );
});

// As PostgreSQL prints them under de_DE, ja_JP and en_HK, which a test machine need not have.
test.each([
  ["-1.234.567,50 €", 2, "-1234567.50"],
  ["￥-123,456", 0, "-123456"],
  ["(HK$0.05)", 2, "-0.05"],
])("the money %s is read whatever the locale", (text, scale, value) => {
  const native = { ...nativeFor({ kind: "Numeric" }), builtin: "money" };
  expect(textDecoder({ kind: "Numeric", scale }, native)(text)).toBe(value);
});
