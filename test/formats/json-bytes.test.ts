import fc from "fast-check";
import { expect, it } from "vitest";
import { JsonBytes } from "../../src/formats/json-bytes.js";
import { seeded } from "../values/arbitraries.js";

const awkward = fc.constantFrom("a", '"', "\\", "\n", "\0", "\x7f", "é", "€", "😀", "\ud800", "\udc00");
const text = fc.oneof(fc.string({ maxLength: 200, size: "max" }), fc.string({ unit: awkward }));
const repeated = fc.tuple(text, fc.constantFrom(1, 1, 1, 3000)).map(([part, times]) => part.repeat(times));

it("writes strings as JSON.stringify does, and leaves earlier answers alone", () => {
  const output = new JsonBytes();
  const write = (strings: string[]) => {
    for (const string of strings) {
      output.string(string);
      output.text(JSON.stringify([string]));
      output.bytes(Buffer.from(JSON.stringify({ string })));
    }
    return output.take();
  };
  const expected = (strings: string[]) =>
    strings
      .flatMap((string) => [string, [string], { string }].map((value) => JSON.stringify(value)))
      .join("");
  fc.assert(
    fc.property(fc.array(fc.array(repeated, { maxLength: 4 }), { maxLength: 3 }), (answers) => {
      expect(answers.map(write).map(String)).toEqual(answers.map(expected));
    }),
    { ...seeded, numRuns: 100 },
  );
});
