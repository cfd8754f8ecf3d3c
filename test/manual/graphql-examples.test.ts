// A block marked `graphql` must work on the demo. One for another schema is marked `gql`, and must only parse.
// For an edit that is meant to be refused, put <!-- refused: CODE --> on a line before the block.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { Kind, type OperationDefinitionNode, parse, validate } from "graphql";
import { beforeAll, describe, expect, test } from "vitest";
import { createDemo } from "../../src/cli/demo/create-demo.js";
import { createGateway, type Gateway } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { pages } from "./pages.js";

const demo = createDemo();
const blocksIn = (language: string, among: typeof pages) =>
  among.flatMap(({ blocks }) => blocks).filter((block) => block.language === language);

function canRunAlone({ operation, variableDefinitions = [] }: OperationDefinitionNode): boolean {
  return (
    operation !== "subscription" &&
    variableDefinitions.every(({ type, defaultValue }) => type.kind !== Kind.NON_NULL_TYPE || defaultValue)
  );
}

test("the manual has examples", () => {
  expect(blocksIn("graphql", pages)).not.toEqual([]);
});

// A reader may start at any page, so each gets a shop of its own.
describe.each(pages.filter((page) => blocksIn("graphql", [page]).length > 0))("on the demo", (page) => {
  let gateway: Gateway;
  beforeAll(async () => {
    const database = join(folderWith(), "shop.sqlite");
    copyFileSync(demo.database, database);
    gateway = await createGateway({ ...demo, database, logLevel: "error" });
    return () => gateway.close();
  });

  test.each(blocksIn("graphql", [page]))("$place", async ({ code, before }) => {
    const document = parse(code);
    expect(validate(gateway.schema, document).map(String)).toEqual([]);

    const meant = /<!-- refused: (\w+) -->\s*$/.exec(before)?.[1];
    const operations = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
    for (const { name } of operations.filter(canRunAlone)) {
      const { data, errors } = await gateway.execute({ query: code, operationName: name?.value });
      expect(errors).toBeUndefined();
      const refusals = Object.values<any>(data).flatMap((payload) => payload?.errors ?? []);
      if (meant === undefined) expect(refusals).toEqual([]);
      else expect(refusals.map((refusal) => refusal.code)).toContain(meant);
    }
  });
});

test("the examples for other schemas parse", () => {
  for (const { code, place } of blocksIn("gql", pages)) expect(() => parse(code), place).not.toThrow();
});
