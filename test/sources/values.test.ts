import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { arrayModel, defineModel } from "../../src/index.js";
import { postgres } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { wires, zoned } from "../values/arbitraries.js";
import { serveSources, walk } from "./serve-sources.js";

const text = wires.String.map((value) => value.replaceAll("\0", ""));

/** The source's type, PostgreSQL's, random values, and values that are equal or close in awkward ways. */
const columns: Record<string, [unknown, string, fc.Arbitrary<unknown>, ...unknown[]]> = {
  int: ["Int", "integer", wires.Int, 0],
  big: ["BigInt", "bigint", wires.BigInt, "9007199254740992", "9007199254740993"],
  exact: [
    "Numeric",
    "numeric",
    wires.Numeric,
    "1.5",
    "1.50",
    "-1.5",
    "-1.55",
    "0.00",
    "123456789012345678901234567890.1",
    "123456789012345678901234567890.2",
  ],
  unbounded: ["Numeric", "numeric", wires.Numeric, "NaN", "Infinity", "-Infinity"],
  float: ["Float", "double precision", wires.Float, 0.1, 5e-324, 1.7976931348623157e308],
  flag: ["Boolean", "boolean", wires.Boolean],
  day: ["Date", "date", wires.Date, "infinity", "-infinity"],
  clock: ["Time", "time", wires.Time, "10:00:00", "10:00:00.000001", "24:00:00"],
  zonedClock: [
    { type: "Time", zoned: true },
    "timetz",
    zoned(wires.Time),
    "10:00:00+00:00",
    "11:00:00+01:00",
    "00:30:00+14:00",
  ],
  moment: ["DateTime", "timestamp", wires.DateTime, "2024-02-29T10:00:00", "2024-02-29T10:00:00.000100"],
  instant: [
    { type: "DateTime", zoned: true },
    "timestamptz",
    zoned(wires.DateTime),
    "infinity",
    "2024-02-29T10:00:00Z",
    "2024-02-29T10:00:00.5Z",
  ],
  span: ["Duration", "interval", wires.Duration, "P1D", "PT24H", "P1M", "P30D"],
  uuid: ["UUID", "uuid", wires.UUID],
  text: ["String", 'text collate "C"', text, "007", "", "\u{1F600}", "\uFFFD"],
  mood: [{ type: "Enum", values: ["sad", "so-so", "glad"] }, "mood", fc.constantFrom("sad", "so_so", "glad")],
  json: ["JSON", "jsonb", fc.constantFrom({ a: 1, b: [2, "x\ny"] }, { b: [2, "x\ny"], a: 1 }, "a", 5)],
  point: ["Point", "point", wires.Point],
  tags: [
    "[String]",
    "text[]",
    fc.array(fc.option(fc.constantFrom("a", "b", "a\tb", "null", '"')), { maxLength: 3 }),
  ],
  amounts: [
    "[Numeric]",
    "numeric[]",
    fc.array(fc.constantFrom("1.5", "1.50", "15", "-1.5"), { maxLength: 3 }),
  ],
};
const names = Object.keys(columns);
const unordered = ["json", "point", "tags", "amounts"];
const samples = Object.fromEntries(
  Object.entries(columns).map(([name, [, , random, ...chosen]]) => [
    name,
    [...chosen, null, ...fc.sample(random, { seed: 8, numRuns: 40 })],
  ]),
);
const inputs = Array.from({ length: 40 }, (_, id) => ({
  id,
  ...Object.fromEntries(names.map((name) => [name, samples[name][id]])),
}));

describe("a source's values, with a PostgreSQL table as the judge", () => {
  let served;
  let stored;
  beforeAll(async () => {
    const script = `create type mood as enum ('sad', 'so-so', 'glad');
      create table judge (id integer primary key, ${names.map((name) => `"${name}" ${columns[name][1]}`).join()})`;
    const types = { id: "Int", ...Object.fromEntries(names.map((name) => [name, columns[name][0]])) };
    served = await serve(postgres, script, {
      sources: { copy: arrayModel([], { key: ["id"], columns: types as never }) },
    });
    for (const model of ["Judge", "Copy"]) {
      const edits = inputs.map((input) => ({ [`create${model}`]: input }));
      await served.data(`mutation($edits: [Edit!]!) { applyEdits(edits: $edits) { rows { nodeId } } }`, {
        edits,
      });
    }
    stored = (await served.data(`{ judges { nodes { id ${names.join(" ")} } } }`)).judges.nodes;
  });
  afterAll(() => served.close());

  async function agree(selection: string, where: object = {}) {
    const query = `query($a: JudgeFilter, $b: CopyFilter) { judges(where: $a) { ${selection} } copies(where: $b) { ${selection} } }`;
    const { judges, copies } = await served.data(query, { a: where, b: where });
    expect(copies, JSON.stringify(where)).toEqual(judges);
  }

  it("reads back what was written", async () => {
    expect(stored).toHaveLength(40);
    await agree(`nodes { id ${names.join(" ")} }`);
  });

  it.each(names.filter((name) => !unordered.includes(name)))("sorts and pages by %s", async (name) => {
    for (const [direction, backward] of [
      ["ASC", false],
      ["DESC", true],
    ] as const) {
      const order = `orderBy: { ${name}: ${direction} }`;
      const expected = (await served.data(`{ judges(${order}) { nodes { id } } }`)).judges.nodes.map(
        ({ id }) => id,
      );
      expect(await walk(served, "copies", "id", 3, order, backward)).toEqual(expected);
    }
  });

  it.each(names)("filters by %s", async (name) => {
    const operands = stored.map((row) => row[name]).filter((value) => value !== null);
    const operators = unordered.includes(name) ? ["eq", "ne"] : ["eq", "ne", "lt", "gte"];
    for (const operand of operands.slice(0, 4)) {
      for (const operator of operators) await agree("nodes { id }", { [name]: { [operator]: operand } });
      await agree("nodes { id }", { not: { [name]: { eq: operand } } });
    }
    if (unordered.includes(name)) return;
    await agree("nodes { id }", { [name]: { in: operands } });
    await agree("nodes { id }", { [name]: { notIn: operands.slice(0, 2) } });
  });

  it("finds the items of lists", async () => {
    for (const operator of ["contains", "overlaps"]) {
      for (const items of [[], ["a"], ["a", "b"], ["null"], ["a\tb"], ['"']]) {
        await agree("nodes { id }", { tags: { [operator]: items } });
        await agree("nodes { id }", { not: { tags: { [operator]: items } } });
      }
      await agree("nodes { id }", { amounts: { [operator]: ["1.500"] } });
    }
  });

  it("aggregates", async () => {
    const extremes = "{ int big exact unbounded float day clock zonedClock moment instant text }";
    await agree(
      `totalCount aggregate { min ${extremes} max ${extremes} sum { int big exact unbounded } avg { exact } }`,
    );
    await agree(`aggregate { sum { exact } avg { exact } min { day } }`, { id: { lt: 0 } });
  });
});

describe("what a model gives", () => {
  it("may be a Date, a bigint, a number or bytes", async () => {
    const row = {
      at: new Date(Date.UTC(2024, 1, 29, 1, 2, 3, 4)),
      day: new Date("2024-02-29"),
      big: 2n ** 62n,
      price: 1.5,
      bytes: Uint8Array.of(0, 255),
      text: "a\0b",
    };
    const types = {
      at: "DateTime",
      day: "Date",
      big: "BigInt",
      price: { type: "Numeric", scale: 2 },
      bytes: "Binary",
      text: "String",
      constructor: "String",
    } as const;
    const { data } = await serveSources({ thing: defineModel({ columns: types, rows: () => [row] }) });
    expect(
      (await data(`{ things { nodes { at day big price bytes text constructor: constructorColumn } } }`))
        .things.nodes,
    ).toEqual([
      {
        at: "2024-02-29T01:02:03.004000Z",
        day: "2024-02-29",
        big: "4611686018427387904",
        price: "1.50",
        bytes: "AP8=",
        text: "a\0b",
        constructor: null,
      },
    ]);
  });

  it("is null, with an error, where it is not of the column's type", async () => {
    const rows = [
      { id: 1, size: 5 },
      { id: 2, size: "n/a" },
      { id: 3, size: 1.5 },
    ];
    const { request, data, failure } = await serveSources({
      thing: arrayModel(rows, { key: ["id"], columns: { id: "Int", size: "Int" } }),
    });
    const result = await request(`{ things { nodes { size } } }`);
    expect(result.data.things.nodes).toEqual([{ size: 5 }, { size: null }, { size: null }]);
    expect(result.errors[0]).toMatchObject({
      message: expect.stringContaining('Thing.size in the row {"id":2}'),
      extensions: { code: "BAD_STORED_VALUE" },
    });
    expect(await data(`{ things(where: { size: { gt: 1 } }) { totalCount } }`)).toEqual({
      things: { totalCount: 1 },
    });
    expect(await failure(`{ things { aggregate { sum { size } } } }`)).toMatch(/^BAD_STORED_VALUE/);
    await data(`mutation { updateThing(key: { id: 2 }, set: { size: 7 }) { row { size } } }`);
    expect(rows[1]).toEqual({ id: 2, size: 7 });
  });

  it("takes the type that the configuration sets, and goes back as its own", async () => {
    const rows = [
      { id: 1, code: "10", note: "kept" },
      { id: 2, code: "9", note: "kept" },
    ];
    const config = {
      exclude: ["thing.note"],
      models: { Thing: { columns: { code: { type: "Int" as const } } } },
    };
    const { data } = await serveSources({ thing: arrayModel(rows, { key: ["id"] }) }, config);
    expect((await data(`{ things(orderBy: { code: ASC }) { nodes { code } } }`)).things.nodes).toEqual([
      { code: 9 },
      { code: 10 },
    ]);
    await data(`mutation { updateThing(key: { id: 1 }, set: { code: 11 }) { row { code } } }`);
    expect(rows[0]).toEqual({ id: 1, code: "11", note: "kept" });
  });

  it("has keys that are equal by value", async () => {
    const { data } = await serveSources({
      rate: arrayModel([{ rate: "1.50" }], { key: ["rate"], columns: { rate: "Numeric" } }),
    });
    expect(await data(`{ rate(rate: "1.5") { rate } }`)).toEqual({ rate: { rate: "1.50" } });
    const { createRate } = await data(
      `mutation { createRate(input: { rate: "1.500" }) { errors { code fields } } }`,
    );
    expect(createRate.errors).toEqual([{ code: "UNIQUE", fields: ["rate"] }]);
  });
});
