import { readdirSync, readFileSync } from "node:fs";
import { buildSchema, Lexer, parse, Source, version, type FragmentDefinitionNode } from "graphql";
import { expect, it } from "vitest";
import { advanceAndForget, collectFields } from "../../src/graphql/graphql-internals.js";

it("collects fields as the specification's CollectFields does", () => {
  const schema = buildSchema("type Query { a: Int, b: Int, c: Int } type Other { d: Int }");
  const [operation, fragment] = parse(`
    { b ...Part x: a a @skip(if: $yes) c @include(if: $no) ... on Other { d } ...Part }
    fragment Part on Query { x: a, b, c @include(if: $yes) }
  `).definitions as FragmentDefinitionNode[];
  const fields = collectFields(
    schema,
    { Part: fragment },
    { yes: true, no: false },
    schema.getQueryType(),
    operation.selectionSet,
  );
  expect([...fields].map(([key, nodes]) => [key, nodes.map(({ name }) => name.value)])).toEqual([
    ["b", ["b", "b"]],
    ["x", ["a", "a"]],
    ["c", ["c"]],
  ]);
});

it("reads tokens without keeping earlier ones reachable", () => {
  const lexer = new Lexer(new Source("{ a b c }"));
  const tokens = Array.from({ length: 4 }, () => advanceAndForget(lexer));
  expect(tokens.map(({ value }) => value)).toEqual([undefined, "a", "b", "c"]);
  const reachable = new Set<object>([lexer]);
  for (const holder of reachable) {
    for (const value of Object.values(holder)) if (value && typeof value === "object") reachable.add(value);
  }
  // The lexer itself holds the current token and the one before it.
  expect(tokens.map((token) => reachable.has(token))).toEqual([false, false, true, true]);
});

it("allows only patch releases of the version that is tested", () => {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(dependencies.graphql.replace(/\d+$/, "")).toBe(`~${version.replace(/\d+$/, "")}`);
});

it("is the only file that imports from inside the graphql package", () => {
  const importers = (readdirSync("src", { recursive: true }) as string[]).filter(
    (path) => path.endsWith(".ts") && /["']graphql\/[\w/.]+["']/.test(readFileSync(`src/${path}`, "utf8")),
  );
  expect(importers.map((path) => path.replaceAll("\\", "/"))).toEqual(["graphql/graphql-internals.ts"]);
});
