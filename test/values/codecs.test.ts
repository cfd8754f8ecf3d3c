import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { plainValue, typeName } from "../../src/values/codecs.js";
import {
  compareValues,
  ExactNumber,
  fitValue,
  formatLibgdaText,
  formatText,
  JsonText,
  parseLibgdaText,
  parseText,
  parseValue,
  type ScalarName,
  type ValueType,
  ValueError,
} from "../../src/sets-entry.js";
import { mood, seeded, typedValues } from "./arbitraries.js";

const exact = (text: string) => new ExactNumber(text);
const listOf = (kind: ScalarName): ValueType => ({ kind: "List", item: { kind } });

describe("parseValue", () => {
  it.each<[ScalarName, unknown, unknown]>([
    ["Int", -0, 0],
    ["Int", exact("7.0"), 7],
    ["BigInt", "9007199254740993", "9007199254740993"],
    ["BigInt", "-9223372036854775808", "-9223372036854775808"],
    ["BigInt", 42, "42"],
    ["BigInt", 2n ** 62n, "4611686018427387904"],
    ["Numeric", "1.50", "1.50"],
    ["Numeric", exact("1.50"), "1.50"],
    ["Numeric", 1.5e-7, "0.00000015"],
    ["Numeric", "-0.00", "0.00"],
    ["Numeric", ".5", "0.5"],
    ["Numeric", "NaN", "NaN"],
    ["Float", exact("1.50"), 1.5],
    ["Date", "2000-02-29", "2000-02-29"],
    ["Date", "-infinity", "-infinity"],
    ["Time", "24:00:00", "24:00:00"],
    ["Time", "13:14", "13:14:00"],
    ["Time", "13:14:15.000", "13:14:15"],
    ["Time", "13:14:15.5Z", "13:14:15.500000+00:00"],
    ["Time", "13:14:15.123456789-00:19:32", "13:14:15.123456789-00:19:32"],
    ["DateTime", "2024-03-01T01:00:00.00025+05:30", "2024-02-29T19:30:00.000250Z"],
    ["DateTime", "9999-12-31T23:00:00-02:00", "+010000-01-01T01:00:00Z"],
    ["DateTime", "0000-01-01T00:00:00+01:00", "-000001-12-31T23:00:00Z"],
    ["Binary", new Uint8Array([0, 255]), "AP8="],
    ["Binary", "", ""],
    ["Duration", "-P1W", "P-7D"],
    ["Duration", "PT1.5H", "PT1H30M"],
    ["Duration", "P0D", "PT0S"],
    ["Point", { x: exact("1.0"), y: 2 }, { x: 1, y: 2 }],
    ["JSON", "1", new JsonText('"1"')],
    ["JSON", { n: exact("1e400") }, new JsonText('{"n":1e400}')],
  ])("%s takes %o", (kind, wire, canonical) => {
    expect(parseValue({ kind }, wire)).toStrictEqual(canonical);
  });

  const circular: unknown[] = [];
  circular.push(circular);
  it.each<[ScalarName, RegExp, unknown[]]>([
    ["Int", /whole number/, ["1", 1.5, 2 ** 31, NaN, exact("1.0000000000000000001")]],
    ["BigInt", /whole number/, ["", "1.5", "0x10", " 1", "9223372036854775808", true]],
    ["BigInt", /as a string/, [2 ** 53, 1234567890123456, exact("9007199254740993")]],
    ["Numeric", /as a string/, [0.1 + 0.2, 1e21, exact("0.1234567890123456"), "", ".", "1,5", "1\n", NaN]],
    ["Numeric", /exponent/, ["1e999999999", "1e-999999999", exact("1e999999999")]],
    ["Numeric", /at most 131072 digits/, ["9".repeat(131_073)]],
    ["Float", /finite/, [NaN, Infinity, "1", exact("1e400")]],
    ["Float", /too small/, [exact("1e-400")]],
    ["Boolean", /true or false/, ["true", 1]],
    ["String", /surrogate/, ["\ud83d", "a\ude00b"]],
    ["String", /a string/, [1, undefined]],
    [
      "Date",
      /YYYY-MM-DD/,
      [
        "2023-02-29",
        "1900-02-29",
        "2024-04-31",
        "2024-13-01",
        "2024-2-9",
        "2024-02-29T00:00:00",
        new Date(0),
      ],
    ],
    [
      "Time",
      /HH:MM:SS/,
      ["24:00:01", "24:00:00.1", "12:60:00", "23:59:60", "1:2:3", "12:00:00+16:00", "12:00:00+01:60"],
    ],
    [
      "DateTime",
      /ISO 8601/,
      ["2024-02-29", "2024-02-30T00:00:00", "2024-02-29T24:00:00", 1714979289, new Date(0)],
    ],
    ["Binary", /base64/, ["abc", "QR==", "QQ=A", "Q===", "====", "QQ==QQ==", "a-b_", "SGk=\n", [1]]],
    ["UUID", /UUID/, ["123e4567e89b12d3a456426614174000", "nope"]],
    ["Duration", /duration/, ["P", "PT", "P1DT", "P1.5D", "1 day", "P2147483648D"]],
    ["Point", /point|finite/, [{ x: 1 }, { x: 1, y: 2, z: 3 }, { x: 1, y: NaN }, "(1,2)"]],
    ["JSON", /JSON can hold/, [[NaN], { a: new Map() }, { a: () => 1 }, 1n, undefined, circular]],
  ])("%s refuses with %s", (kind, message, wires) => {
    for (const wire of wires) {
      expect(() => parseValue({ kind }, wire), String(wire).slice(0, 40)).toThrow(message);
      expect(() => parseValue({ kind }, wire)).toThrow(ValueError);
    }
  });

  it("names the item of a list, and the values of an enum", () => {
    expect(() => parseValue(listOf("Int"), [1, null, "x"])).toThrow(/^Item 3: Expected a whole/);
    expect(() => parseValue(mood, "a-b")).toThrow("Mood (sad, a_b, a_b_2, _)");
  });

  it("takes many megabytes of bytes, and quotes little of a long value that it refuses", () => {
    const bytes = Buffer.alloc(8_000_001, "rowgate\xff", "latin1");
    const base64 = bytes.toString("base64");
    expect(parseValue({ kind: "Blob" }, bytes) === base64).toBe(true);
    expect(parseValue({ kind: "Blob" }, base64) === base64).toBe(true);
    expect(() => parseValue({ kind: "Blob" }, `${base64}!`)).toThrow(/^.{1,200}$/);
  });
});

describe("fitValue", () => {
  it.each<[ValueType, unknown, unknown]>([
    [{ kind: "Numeric", precision: 5, scale: 2 }, "1.5", "1.50"],
    [{ kind: "Numeric", precision: 5, scale: 2 }, "1.505", /at most 2 decimals/],
    [{ kind: "Numeric", precision: 5, scale: 2 }, "1000", /at most 3 digits before the point/],
    [{ kind: "Numeric", precision: 5, scale: 2 }, "NaN", "NaN"],
    [{ kind: "Numeric", precision: 5, scale: 2 }, "Infinity", /finite/],
    [{ kind: "Numeric", precision: 2, scale: -3 }, "1500", /multiple of 1000/],
    [{ kind: "Numeric", precision: 2, scale: 4 }, "0.01", /below 0\.01/],
    [{ kind: "Numeric", precision: 3 }, "12.34", /at most 3 digits/],
    [{ kind: "Int", bits: 16 }, 32768, /32767/],
    [{ kind: "Float", bits: 32 }, 0.1, 0.1],
    [{ kind: "Float", bits: 32 }, 16777217, /nearest is 16777216/],
    [{ kind: "Float", bits: 32 }, 1e39, /single precision/],
    [{ kind: "String", maxLength: 2 }, "😀😀", "😀😀"],
    [{ kind: "String", maxLength: 2 }, "NO ", /at most 2 characters, but got 3/],
    [{ kind: "DateTime", zoned: false }, "2024-01-01T00:30:00+01:00", "2023-12-31T23:30:00"],
    [{ kind: "DateTime", zoned: true }, "2024-01-01T00:30:00", /with an offset/],
    [{ kind: "DateTime", zoned: true }, "infinity", "infinity"],
    [{ kind: "DateTime", scale: 3 }, "2024-01-01T00:00:00.12", "2024-01-01T00:00:00.120000"],
    [{ kind: "DateTime", scale: 3 }, "2024-01-01T00:00:00.1234", /at most 3 digits/],
    [{ kind: "Time", zoned: false }, "12:00:00Z", /without an offset/],
    [{ kind: "Time", zoned: true }, "12:00:00", /with an offset/],
    [{ kind: "Duration", scale: 0 }, "PT0.5S", /whole seconds/],
    [{ kind: "List", item: { kind: "Numeric", scale: 1 } }, ["1", null], ["1.0", null]],
  ])("%j with %j", (type, wire, outcome) => {
    const fit = () => fitValue(type, parseValue(type, wire));
    if (outcome instanceof RegExp) expect(fit).toThrow(outcome);
    else expect(fit()).toEqual(outcome);
  });
});

describe("text", () => {
  it.each<[ScalarName, string, unknown]>([
    ["Int", " +007", 7],
    ["Numeric", "-inf", "-Infinity"],
    ["Float", "1.500000", 1.5],
    ["Boolean", "TRUE", true],
    ["Boolean", "f", false],
    ["Date", "2024-2-9", "2024-02-09"],
    ["Date", "0044-03-15 BC", "-000043-03-15"],
    ["Time", "1:2:3", "01:02:03"],
    ["Time", "131415,05+0530", "13:14:15.050000+05:30"],
    ["Time", "01:02:03.50+2", "01:02:03.500000+02:00"],
    ["DateTime", "1999-12-31 23:59:59.5-5", "2000-01-01T04:59:59.500000Z"],
    ["DateTime", "2008-08-12T00:00:00+00", "2008-08-12T00:00:00Z"],
    ["DateTime", "2008-08-12 01:02:03 UTC", "2008-08-12T01:02:03Z"],
    ["DateTime", "2008-08-12", "2008-08-12T00:00:00"],
    ["Binary", "\\000\\001\\\\\n\\015A\\377", Buffer.from("00015c0a0d41ff", "hex").toString("base64")],
    ["Point", "1.5,2", { x: 1.5, y: 2 }],
    ["UUID", "{123E4567E89B12D3A456426614174000}", "123e4567-e89b-12d3-a456-426614174000"],
  ])("%s reads %j", (kind, text, value) => {
    expect(parseText({ kind }, text)).toEqual(value);
  });

  it.each<[ScalarName, string[]]>([
    ["Int", ["", "4294967297", "12abc"]],
    ["Numeric", ["abc", "1.5x"]],
    ["Float", ["", "NaN", "0x10"]],
    ["Boolean", ["", "tomato"]],
    ["Date", ["20240229", "03/04/2024", "24-02-09"]],
    ["Time", ["12", "12345", "12:345", "12:34:60", "12:3456"]],
    ["Binary", ["\\n", "\\777", "a\\", "\\x0", "\\xzz", "not base64"]],
    ["Point", ["(1,2,3)", "(1,)", "(NaN,1)"]],
    ["JSON", ["", "{a:1}"]],
  ])("%s refuses %j", (kind, texts) => {
    for (const text of texts) expect(() => parseText({ kind }, text), text).toThrow(ValueError);
  });

  it("refuses a list that has a second dimension, other bounds or a missing item", () => {
    for (const text of ["{{1},{2}}", "[0:1]={1,2}", "{1,}", "{1", '{"1}', "{1}2}", "[[1]]"]) {
      expect(() => parseText(listOf("Int"), text), text).toThrow(ValueError);
    }
  });

  it("reads an enum by name or label, but the items of PostgreSQL's array by label", () => {
    expect(["a-b", "a_b"].map((text) => parseText(mood, text))).toEqual(["a_b", "a_b"]);
    expect(parseText({ kind: "List", item: mood }, '{a-b,a_b,"",NULL}')).toEqual(["a_b", "a_b_2", "_", null]);
  });

  it("never takes libgda's bytes for base64, and writes what both its versions read", () => {
    expect(parseLibgdaText({ kind: "Blob" }, "abcd")).toBe(btoa("abcd"));
    expect(parseLibgdaText({ kind: "Boolean" }, "-1")).toBe(true);
    expect(formatLibgdaText({ kind: "Blob" }, btoa("\0\\\n\rA\xff"))).toBe("\\000\\\\\n\\015A\\377");
    expect(formatLibgdaText({ kind: "Blob" }, btoa(" "))).toBe("\\040");
    expect(formatLibgdaText({ kind: "DateTime" }, "2024-02-29T13:14:15Z")).toBe("2024-02-29 13:14:15+00");
  });
});

describe("any value", () => {
  it("is its own canonical form, and reads back from each of its texts", () => {
    fc.assert(
      fc.property(typedValues, ({ type, value }) => {
        expect(parseValue(type, value)).toEqual(value);
        expect(parseText(type, formatText(type, value))).toEqual(value);
        expect(parseLibgdaText(type, formatLibgdaText(type, value))).toEqual(value);
        expect(compareValues(type, value, value)).toBe(0);
      }),
      { ...seeded, numRuns: 2000 },
    );
  });

  it.each<[ValueType, string[]]>([
    [{ kind: "Numeric" }, ["-Infinity", "-10", "-9.5", "0", "0.05", "0.5", "10", "Infinity", "NaN"]],
    [
      { kind: "Date" },
      ["-infinity", "-000002-01-01", "-000001-01-01", "2024-01-01", "+010000-01-01", "infinity"],
    ],
    [
      { kind: "DateTime" },
      ["2024-01-01T00:00:00Z", "2024-01-01T00:00:00.000001Z", "2024-01-01T00:00:00.0000011Z"],
    ],
    [{ kind: "String" }, ["", "Z", "a", "\uffff", "😀"]],
    [mood, ["sad", "a_b", "_"]],
    [listOf("Int"), ["[]", "[2]", "[2,1]", "[10]", "[null]"]],
  ])("sorts as %j", (type, texts) => {
    const values = texts.map((text) => parseText(type, text));
    expect(values.toReversed().sort((a, b) => compareValues(type, a, b))).toEqual(values);
  });

  it("compares JSON by meaning", () => {
    const compare = (a: string, b: string) =>
      compareValues({ kind: "JSON" }, new JsonText(a), new JsonText(b));
    expect(compare('{"a": 1.0, "b": [1e2]}', '{"b":[100],"a":1}')).toBe(0);
    expect(compare("9007199254740992", "9007199254740993")).not.toBe(0);
  });

  it("has a plain form and a type name", () => {
    expect(plainValue([new JsonText('{"a":1.50}'), null])).toStrictEqual([{ a: exact("1.50") }, null]);
    expect([listOf("Int"), mood].map(typeName)).toEqual(["[Int]", "Mood"]);
  });
});
