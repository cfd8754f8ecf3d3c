import fc from "fast-check";
import {
  parseText,
  parseValue,
  type EnumType,
  type ScalarName,
  type Value,
  type ValueType,
} from "../../src/sets-entry.js";

export const seeded = { seed: 20240229, numRuns: 300 };

const pad = (number: number, width = 2) => String(number).padStart(width, "0");
const digits = (maxLength: number) =>
  fc.string({ unit: fc.constantFrom(..."0012345679"), minLength: 1, maxLength });
const small = (max: number) => fc.integer({ min: -max, max });

const instant = fc.date({
  min: new Date("-004000-01-01"),
  max: new Date("+020000-01-01"),
  noInvalidDate: true,
});
const day = instant.map((date) => date.toISOString().replace(/T.*/, ""));
const clock = fc
  .tuple(fc.nat(23), fc.nat(59), fc.nat(59), fc.option(digits(6)))
  .map(
    ([hour, minute, second, fraction]) =>
      `${pad(hour)}:${pad(minute)}:${pad(second)}${fraction ? `.${fraction}` : ""}`,
  );
const offset = fc
  .tuple(fc.constantFrom("+", "-"), fc.nat(15), fc.constantFrom(":00", ":30", ":45", ":07:52"))
  .map(([sign, hours, rest]) => sign + pad(hours) + rest);
export const zoned = (wire: fc.Arbitrary<string>) => fc.tuple(wire, offset).map((parts) => parts.join(""));
const float = fc.double({ noNaN: true, noDefaultInfinity: true });
const bytes = fc.uint8Array().map((array) => Buffer.from(array).toString("base64"));

/** Wire values in any spelling, not only the canonical one. */
export const wires = {
  Int: fc.integer(),
  BigInt: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String),
  Numeric: fc
    .tuple(fc.constantFrom("", "-", "+"), digits(8), fc.option(digits(8)), fc.option(small(12), { freq: 2 }))
    .map(
      ([sign, whole, fraction, exponent]) =>
        `${sign}${whole}${fraction ? `.${fraction}` : ""}${exponent === null ? "" : `e${exponent}`}`,
    ),
  Float: float,
  Boolean: fc.boolean(),
  Date: day,
  Time: clock,
  DateTime: fc.tuple(day, clock).map((parts) => parts.join("T")),
  Binary: bytes,
  Blob: bytes,
  Point: fc.record({ x: float, y: float }, { noNullPrototype: true }),
  UUID: fc.uuid().map((uuid) => uuid.toUpperCase()),
  Duration: fc
    .tuple(small(30), small(30), small(400), small(100), small(100), small(100), digits(6))
    .map(
      ([years, months, days, hours, minutes, seconds, fraction]) =>
        `P${years}Y${months}M${days}DT${hours}H${minutes}M${seconds}.${fraction}S`,
    ),
  JSON: fc.jsonValue().filter((value) => value !== null),
  String: fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...' \t\r\n<>&"\\a') })),
} satisfies Record<ScalarName, fc.Arbitrary<unknown>>;

export const mood: EnumType = {
  kind: "Enum",
  name: "Mood",
  values: [
    { name: "sad", label: "sad" },
    { name: "a_b", label: "a-b" },
    { name: "a_b_2", label: "a_b" },
    { name: "_", label: "" },
  ],
};

export interface Typed {
  type: ValueType;
  value: Value;
}

const typed = (type: ValueType, wire: fc.Arbitrary<unknown>) =>
  wire.map((given): Typed => ({ type, value: parseValue(type, given) }));
const kinds = Object.keys(wires) as ScalarName[];

export const typedValues: fc.Arbitrary<Typed> = fc.oneof(
  ...kinds.map((kind) => typed({ kind }, wires[kind])),
  typed({ kind: "Time", zoned: true }, zoned(clock)),
  typed({ kind: "DateTime", zoned: true }, zoned(wires.DateTime)),
  typed(mood, fc.constantFrom(...mood.values.map(({ name }) => name))),
  typed({ kind: "List", item: { kind: "String" } }, fc.array(fc.option(wires.String))),
  typed({ kind: "List", item: { kind: "Numeric" } }, fc.array(fc.option(wires.Numeric))),
  fc.constant({
    type: { kind: "JSON" },
    value: parseText({ kind: "JSON" }, '{ "a": 1.50 }'),
  } satisfies Typed),
);
