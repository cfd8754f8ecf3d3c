import { buildSchema, getArgumentValues, getVariableValues, parse, validate } from "graphql";
import { expect, it } from "vitest";
import { compileArguments } from "../../src/graphql/plan/compile-arguments.js";

const schema = buildSchema(`
  scalar Json
  input Filter { eq: Int, in: [Int!], or: [Filter!], limit: Int = 7, json: Json }
  type Query { rows(first: Int = 50, where: Filter, key: Int! = 1): Int }
`);
const definition = schema.getQueryType().getFields().rows;

function outcome(read) {
  try {
    return read();
  } catch (error) {
    return error.message;
  }
}

it.each([
  "first: $n",
  "key: $n",
  "where: { eq: $n }",
  "where: { limit: $n, eq: 2 }",
  "first: 3, where: { or: [{ eq: $n }, { in: 4 }] }",
  "where: { or: { limit: $n } }",
  "where: { json: { deep: [$n] } }",
])("reads rows(%s) as graphql-js does", (given) => {
  for (const declared of ["Int", "Int = 9"]) {
    const document = parse(`query ($n: ${declared}) { rows(${given}) }`);
    expect(validate(schema, document)).toEqual([]);
    const [operation] = document.definitions;
    const [field] = operation.selectionSet.selections;
    const read = compileArguments(definition, field);
    for (const sent of [{ n: 5 }, { n: 0 }, { n: null }, {}]) {
      const { coerced } = getVariableValues(schema, operation.variableDefinitions, sent);
      expect(outcome(() => read(coerced))).toEqual(
        outcome(() => getArgumentValues(definition, field, coerced)),
      );
    }
  }
});
