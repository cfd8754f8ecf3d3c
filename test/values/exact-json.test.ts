import fc from "fast-check";
import { expect, it } from "vitest";
import { ExactNumber, JsonText, parseExactJson, stringifyExactJson } from "../../src/sets-entry.js";
import { seeded } from "./arbitraries.js";

it("keeps the digits of any number, wherever it stands", () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.0{0,8}\d{1,9})?([eE][+-]?\d{1,3})?$/);
  fc.assert(
    fc.property(number, fc.string({ unit: fc.constantFrom(...'\\":,1.0') }), (digits, text) => {
      const quoted = JSON.stringify(text);
      for (const json of [digits, `[${quoted},${digits}]`, `{${quoted}:{"a":${digits}}}`]) {
        expect(stringifyExactJson(parseExactJson(json))).toBe(json);
      }
      expect(parseExactJson(`\n ${digits} `) instanceof ExactNumber).toBe(String(Number(digits)) !== digits);
    }),
    { ...seeded, numRuns: 2000 },
  );
});

it("agrees with JSON on all that JSON keeps", () => {
  fc.assert(
    fc.property(fc.json(), (json) => {
      expect(parseExactJson(json)).toEqual(JSON.parse(json));
      expect(stringifyExactJson(JSON.parse(json))).toBe(JSON.stringify(JSON.parse(json)));
    }),
    seeded,
  );
  expect(() => parseExactJson("[1.50,]")).toThrow(SyntaxError);
});

it("keeps __proto__ as a plain key", () => {
  for (const json of ['{"__proto__":1.50}', '{"__proto__":{"a":1.50}}']) {
    expect(Object.getPrototypeOf(parseExactJson(json))).toBe(Object.prototype);
    expect(stringifyExactJson(parseExactJson(json))).toBe(json);
  }
});

it("reads deep nesting without running out of stack", () => {
  let value = parseExactJson(`${"[".repeat(50_000)}1.50${"]".repeat(50_000)}`);
  while (Array.isArray(value)) value = value[0];
  expect(value).toStrictEqual(new ExactNumber("1.50"));
});

it("writes stored JSON unchanged, and still serves plain JSON.stringify", () => {
  const row = { data: new JsonText('{ "$&": 1.50 }') };
  expect(stringifyExactJson(row)).toBe('{"data":{ "$&": 1.50 }}');
  expect(JSON.stringify(row)).toBe('{"data":{"$&":1.5}}');
});

it("does not mistake a string for the mark that holds a number's place", () => {
  let mark: unknown;
  stringifyExactJson(new ExactNumber("1.0"), (_key, value) => (mark = value));
  expect(stringifyExactJson([mark, new ExactNumber("1.0")])).toBe(`[${JSON.stringify(mark)},1.0]`);
});
