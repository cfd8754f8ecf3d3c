import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const pad = (number, width = 2) => String(number).padStart(width, "0");
const text = fc.string({ unit: "binary", maxLength: 12 }).filter((value) => !value.includes("\0"));
const day = fc
  .date({ min: new Date("0001-01-01Z"), max: new Date("9999-12-31Z"), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10));
const clock = fc
  .tuple(fc.nat(23), fc.nat(59), fc.nat(59), fc.oneof(fc.constant(0), fc.nat(999_999)))
  .map(
    ([hour, minute, second, micro]) =>
      `${pad(hour)}:${pad(minute)}:${pad(second)}${micro ? `.${pad(micro, 6)}` : ""}`,
  );
const moment = fc.tuple(day, clock).map((parts) => parts.join("T"));
const decimal = (digits, scale) =>
  fc.bigInt({ min: 1n - 10n ** BigInt(digits), max: 10n ** BigInt(digits) - 1n }).map((units) => {
    const figures = pad(units < 0n ? -units : units, scale + 1);
    return `${units < 0n ? "-" : ""}${figures.slice(0, -scale)}.${figures.slice(-scale)}`;
  });
const double = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const bigInteger = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String);
const or = (arbitrary, ...special) => fc.oneof({ arbitrary, weight: 4 }, fc.constantFrom(...special));

/** Each declared type, with values in their wire form. */
const common = {
  integer: fc.integer(),
  bigint: bigInteger,
  "numeric(15, 4)": decimal(15, 4),
  "double precision": double,
  boolean: fc.boolean(),
  text: or(text, "", "007", "1e3", "NULL", " a ", "a\\b"),
  date: day,
  time: clock,
  timestamp: moment,
  uuid: fc.uuid(),
  json: fc.dictionary(fc.stringMatching(/^[a-z]{1,4}$/), fc.oneof(text, fc.integer(), fc.constant(null)), {
    noNullPrototype: true,
  }),
};

const typesOf = {
  sqlite: common,
  postgres: {
    ...common,
    "numeric(40, 10)": or(decimal(40, 10), "NaN"),
    timestamptz: or(
      moment.map((value) => `${value}Z`),
      "infinity",
      "-infinity",
    ),
    timetz: fc.tuple(clock, fc.constantFrom("+05:30", "-10:00")).map((parts) => parts.join("")),
    interval: fc.constantFrom("P1Y2M3DT4H5M6.5S", "P-1Y-2M", "PT0S", "P3DT-4H", "PT0.000001S"),
    point: fc.record({ x: double, y: double }, { noNullPrototype: true }),
    "text[]": fc.array(fc.option(or(text, "NULL", '{"a,b"}', "")), { maxLength: 3 }),
    "bigint[]": fc.array(fc.option(bigInteger), { maxLength: 3 }),
    inet: fc.ipV4(),
  },
};

describe.each(engines)("values on $name", (engine) => {
  const types = Object.entries(typesOf[engine.name]);
  let served;
  beforeAll(async () => {
    const tables = types.map(
      ([type], index) => `create table box${index} (id integer primary key, value ${type}, bytes bytea);`,
    );
    served = await serve(engine, tables.join("\n"));
  });
  afterAll(() => served.close());

  it.each(types.map(([type, values], index) => ({ type, values, index })))(
    "reads back, finds and expects any $type that was written",
    async ({ values, index }) => {
      const [box, Box] = [`box${index}`, `Box${index}`];
      const list = Object.keys(served.gateway.schema.getQueryType().getFields()).find(
        (name) =>
          served.gateway.schema.getQueryType().getFields()[name].type.toString() === `${Box}Connection!`,
      );
      const samples = fc.sample(fc.tuple(values, fc.uint8Array({ maxLength: 9 })), { seed: 41, numRuns: 25 });
      for (const [id, [value, bytes]] of samples.entries()) {
        const input = { id, value, bytes: Buffer.from(bytes).toString("base64") };
        const written = await served.data(
          `mutation ($input: ${Box}CreateInput!, $expect: ${Box}Patch) {
          created: create${Box}(input: $input) { row { value } }
          kept: update${Box}(key: { id: ${id} }, expect: $expect) { errors { code } }
        }`,
          { input, expect: input },
        );
        expect(written).toEqual({ created: { row: { value } }, kept: { errors: [] } });
        const read = await served.data(
          `query ($where: ${Box}Filter) { one: ${box}(id: ${id}) { value bytes { read } } found: ${list}(where: $where) { nodes { id } } }`,
          { where: { value: { eq: value } } },
        );
        expect(read.one).toEqual({ value, bytes: { read: input.bytes } });
        const equal = samples
          .slice(0, id + 1)
          .flatMap(([other], place) =>
            JSON.stringify(other) === JSON.stringify(value) ? [{ id: place }] : [],
          );
        expect(read.found.nodes).toEqual(equal);
      }
    },
  );

  it("keeps the digits of numbers in a request, or refuses them", async () => {
    const exact = await serve(
      engine,
      "create table item (id integer primary key, price numeric(15, 2), big bigint, ratio double precision, facts json)",
    );
    const create = async (input) =>
      (
        await exact.post(
          `{"query":"mutation ($input: ItemCreateInput!) { createItem(input: $input, dryRun: true) { row { price big ratio facts } } }","variables":{"input":${input}}}`,
        )
      ).text();
    expect(
      await create(`{"id":1.0,"price":1.50,"big":12,"ratio":0.10,"facts":{"n":[1.50,9007199254740993]}}`),
    ).toBe(
      '{"data":{"createItem":{"row":{"price":"1.50","big":"12","ratio":0.1,"facts":{"n":[1.50,9007199254740993]}}}}}',
    );
    for (const input of [`{"id":1,"big":9007199254740993}`, `{"id":1,"price":0.10000000000000000001}`]) {
      expect(await create(input)).toMatch(/string.*BAD_INPUT/);
    }
    const literal = await exact.post(
      JSON.stringify({
        query:
          "mutation { createItem(input: { id: 1, big: 9007199254740993, facts: { n: 1.10 } }) { row { big facts } } }",
      }),
    );
    expect(await literal.text()).toContain('{"big":"9007199254740993","facts":{"n":1.10}}');
    await exact.close();
  });
});
