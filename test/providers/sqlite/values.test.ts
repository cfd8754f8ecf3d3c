import { Decimal } from "decimal.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Config } from "../../../src/config/config.js";
import type { Comparison } from "../../../src/providers/dialect.js";
import { decimalKey } from "../../../src/providers/sqlite/codecs/decimal.js";
import { sql } from "../../../src/sql/sql.js";
import { JsonText } from "../../../src/values/json-text.js";
import { ValueError } from "../../../src/values/value-error.js";
import type { ScalarName, Value } from "../../../src/values/value-type.js";
import { openColumn } from "./open.js";

const servedAs = (type: ScalarName): Config => ({ models: { T: { columns: { v: { type } } } } });
const uuid = "0a1b2c3d-4e5f-4a6b-8c7d-9e0f1a2b3c4d";

test.each<[string, Value, string]>([
  ["integer", -2147483648, "-2147483648"],
  ["bigint", "9007199254740993", "9007199254740993"],
  ["numeric(10, 2)", "1.50", "1.5"],
  ["numeric", "9223372036854775807", "9223372036854775807"],
  ["numeric", "NaN", "'NaN'"],
  ["numeric", "0.000000123456789012345", "1.23456789012345e-07"],
  ["real", 0.5, "0.5"],
  ["boolean", true, "1"],
  ["date", "2024-02-29", "'2024-02-29'"],
  ["date", "-infinity", "'-infinity'"],
  ["datetime", "2024-02-29T13:14:15.000250", "'2024-02-29 13:14:15.000250'"],
  ["time", "13:14:15.000250+05:30", "'13:14:15.000250+05:30'"],
  ["text", "007", "'007'"],
  ["string", "7", "7"],
  ["", "007", "'007'"],
  ["uuid", uuid, `'${uuid}'`],
  ["json", new JsonText('{"n":1.50}'), `'{"n":1.50}'`],
  ["json", new JsonText("12"), "12"],
  ["blob", "AP8=", "X'00FF'"],
])("a column declared %j keeps %j as %s, and finds it", async (declaration, value, literal) => {
  const { insert, values, plain, storage, v, matching } = await openColumn(declaration);
  await insert(value);
  expect(plain("select quote(v) from t")).toEqual([literal]);
  expect(await values()).toEqual([value]);
  expect(await matching(storage.compare(v, "=", value))).toEqual([1]);
  expect(await matching(storage.oneOf(v, [value]))).toEqual([1]);
  expect(await matching(storage.compare(v, "<>", value))).toEqual([]);
});

test.each<[string, Value, Config?]>([
  ["string", "007"],
  ["string", " 1"],
  ["money", "1.50"],
  ["json", new JsonText("1.50")],
  ["json", new JsonText("12345678901234567890")],
  ["numeric(30, 10)", "98765432109876543.0123456789"],
  ["numeric", `1${"0".repeat(400)}`],
  ["real", "9007199254740993", servedAs("BigInt")],
])("a column declared %j refuses a value that it would alter (%#)", async (declaration, value, config) => {
  const { storage } = await openColumn(declaration, [], config);
  expect(() => storage.encode(value)).toThrow(ValueError);
});

test.each(["string", "real", "integer", ""])(
  "a text in a column declared %j is kept or refused",
  async (declaration) => {
    const { storage, other } = await openColumn(declaration, [], servedAs("String"));
    const store = other.prepare("insert into t (v) values (?) returning v").pluck().safeIntegers();
    const numeralLike = fc.string({ unit: fc.constantFrom(..."0019.eE+- \t\0x".split("")), maxLength: 6 });
    const kept = fc.sample(numeralLike, { seed: 1, numRuns: 2000 }).filter((text) => {
      try {
        return storage.encode(text) !== undefined;
      } catch {
        return false;
      }
    });
    const { decode } = storage.select(sql`v`);
    other.exec("begin");
    expect(kept.map((text) => decode(store.get(storage.encode(text)) as string))).toEqual(kept);
    expect(kept.length).toBeGreaterThan(1000);
  },
);

test("a text does not match the number that it would be stored as", async () => {
  const { storage, v, matching } = await openColumn("string", ["7", "null"]);
  expect(await matching(storage.compare(v, "=", "007"))).toEqual([]);
  expect(await matching(storage.compare(v, "<>", "007"))).toEqual([1]);
});

test.each([
  ["integer", "'n/a'"],
  ["integer", "1.5"],
  ["real", "9e999"],
  ["numeric", "''"],
  ["boolean", "2"],
  ["date", "'2023-02-29'"],
  ["datetime", "'soon'"],
  ["time", "'25:00'"],
  ["uuid", "'x'"],
  ["json", "'{'"],
  ["text", "x'ff'"],
])(
  "a column declared %s not null is nullable if it holds %s, which cannot be read",
  async (declaration, literal) => {
    const { column, values } = await openColumn(`${declaration} not null`, [literal]);
    expect(column.info).toMatchObject({ nullable: true, inferred: true });
    await expect(values()).rejects.toThrow(ValueError);
  },
);

test.each<[string, string, Value, Value, string]>([
  ["boolean", "'t'", true, false, "'f'"],
  ["uuid", `'${uuid.toUpperCase()}'`, uuid, uuid.replace("0", "f"), `'F${uuid.toUpperCase().slice(1)}'`],
  ["uuid", `unhex('${uuid}', '-')`, uuid, "00000000-0000-0000-0000-000000000000", `X'${"0".repeat(32)}'`],
  ["blob", "'é'", "w6k=", "AA==", "X'00'"],
])(
  "a %s column holding %s is read, found and written in kind",
  async (declaration, literal, value, next, written) => {
    const { insert, values, plain, storage, v, matching } = await openColumn(declaration, [literal]);
    await insert(next);
    expect(await values()).toEqual([value, next]);
    expect(await matching(storage.compare(v, "=", value))).toEqual([1]);
    expect(plain("select quote(v) from t where id = 2")).toEqual([written]);
  },
);

test("binary JSON is read as JSON", async () => {
  const { values } = await openColumn("json", [`jsonb('{"a":[1]}')`]);
  expect(await values()).toEqual([new JsonText('{"a":[1]}')]);
});

describe("Numeric", () => {
  test("a real is read at 15 digits, with its scale, and extra decimals are shown", async () => {
    const { values } = await openColumn("numeric(10, 2)", ["0.1 + 0.2", "2", "1.005", "1e21", "-1e-7"]);
    expect(await values()).toEqual(["0.30", "2.00", "1.005", "1000000000000000000000.00", "-0.0000001"]);
  });

  test.each(["numeric", "text"])(
    "comparisons in a %s column use the value that is read",
    async (declaration) => {
      const literals = [
        "0.1 + 0.2",
        "0.3",
        "1.0 / 3",
        "-1.0 / 3",
        "0",
        "-10",
        "-9",
        "9007199254740993",
        "1e20",
      ];
      const { values, storage, v, matching } = await openColumn(declaration, literals, servedAs("Numeric"));
      const stored = (await values()) as string[];
      const signs = { "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
      for (const operand of [
        ...stored,
        "0.30000000000000000001",
        "0.3333333333333333",
        "9007199254740992",
        "-Infinity",
      ]) {
        for (const [comparison, wanted] of Object.entries(signs)) {
          const expected = stored.flatMap((value, at) =>
            wanted.includes(Decimal(value).cmp(operand)) ? at + 1 : [],
          );
          expect(await matching(storage.compare(v, comparison as Comparison, operand))).toEqual(expected);
          if (comparison === "=") expect(await matching(storage.oneOf(v, [operand]))).toEqual(expected);
        }
      }
    },
  );

  test("sort keys order any two decimals as their values do", () => {
    const decimal = fc.stringMatching(/^-?(0|[19][019]{0,3})(\.[019]{1,4})?$/);
    const property = fc.property(decimal, decimal, (left, right) => {
      const [a, b] = [decimalKey(left), decimalKey(right)];
      return Number(a > b) - Number(a < b) === Decimal(left).cmp(right);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  test("a text column keeps any number of digits, in the order of their values", async () => {
    const { insert, values, sorted } = await openColumn("text", [], servedAs("Numeric"));
    const numbers = ["10", "9.00000000000000000002", "9.00000000000000000001", "-0.5", "-0.55", "NaN"];
    for (const number of numbers) await insert(number);
    expect(await values()).toEqual(numbers);
    expect(await sorted()).toEqual([5, 4, 3, 2, 1, 6]);
  });
});

test.each<[string, string[], "sum" | "avg" | "min" | "max", Value | null]>([
  ["numeric(10, 2)", Array<string>(10).fill("0.1"), "sum", "1.00"],
  ["numeric", ["1e15", "0.000001", "-0.1 - 0.2", "null"], "sum", "999999999999999.700001"],
  ["numeric", ["-0.25", "0.05"], "sum", "-0.2"],
  ["numeric", ["1", "'NaN'"], "sum", "NaN"],
  ["bigint", ["9223372036854775807", "9223372036854775807"], "sum", "18446744073709551614"],
  ["integer", ["10", "90"], "sum", "100"],
  ["integer", ["null"], "sum", null],
  ["integer", ["1", "2"], "avg", 1.5],
  ["datetime", ["'2024-05-06 07:08:09'", "1914979289"], "max", "2030-09-07T02:41:29"],
  ["time", ["'10:00'", "'11:00:00+02:00'"], "min", "11:00:00+02:00"],
])("of a %s column holding %j, the %s is %j", async (declaration, literals, aggregate, expected) => {
  const { storage, v, values } = await openColumn(declaration, literals);
  expect(await values(storage.aggregate(v, aggregate))).toEqual([expected]);
});

test.each(["sum", "avg"] as const)("a %s does not count a stray value as zero", async (aggregate) => {
  const { storage, v, values } = await openColumn("integer", ["1", "'n/a'"]);
  await expect(values(storage.aggregate(v, aggregate))).rejects.toThrow(ValueError);
});
