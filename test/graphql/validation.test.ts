import fc from "fast-check";
import { buildSchema, parse, validate } from "graphql";
import { expect, it } from "vitest";
import { validateDocument } from "../../src/graphql/request/validate-document.js";

const schema = buildSchema(`
  input Choice @oneOf { a: Int, b: [Choice!] }
  type Thing { id: Int! name(upper: Boolean): String other(choice: Choice!): Thing }
  type Query { thing: Thing }
  type Subscription { one: Int, two: Int }
`);

const selections = [
  "id",
  "nope",
  "id { id }",
  "id: name",
  "name(upper: 1)",
  "name(upper: $flag, upper: true)",
  "name(lower: $lost)",
  "other { id }",
  "other(choice: { a: 1 })",
  "other(choice: { a: 1, a: 2, b: [] }) { ...Loop }",
  "other(choice: { b: { a: $flag } }) { id }",
  "...Part",
  "...Absent",
  "... on Query { thing { id } }",
  "... on Int { id }",
  "id @skip",
  "id @what @skip(if: true) @skip(if: $flag)",
];
const definitions = [
  "fragment Part on Thing { id }",
  "fragment Part on Nothing { name }",
  "fragment Loop on Thing { ...Loop }",
  "{ thing { id } }",
  "query Named { thing { id } }",
  "query Named($a: Thing, $a: Int = true) { __typename }",
  "subscription Two { one two }",
  "type Extra { id: Int }",
];

it("reports what the graphql package's own validation does", () => {
  let valid = 0;
  fc.assert(
    fc.property(
      fc.subarray(selections, { minLength: 1, maxLength: 2 }),
      fc.subarray(definitions, { maxLength: 2 }),
      fc.boolean(),
      (fields, others, declares) => {
        const document = parse(
          `query Named${declares ? "($flag: Boolean)" : ""} { thing { ${fields.join(" ")} } } ${others.join(" ")}`,
        );
        const expected = validate(schema, document, undefined, { maxErrors: 20 });
        if (expected.length === 0) valid++;
        expect(validateDocument(schema, document).map(String).sort()).toEqual(expected.map(String).sort());
      },
    ),
    { seed: 51, numRuns: 1000 },
  );
  expect(valid).toBeGreaterThan(0);
});
