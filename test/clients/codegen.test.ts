import { resolve } from "node:path";
import { expect, test } from "vitest";
import ours from "../../codegen.js";
import { sqlite } from "../support/engines.js";
import { runNode } from "../support/run-node.js";
import { projectWith, serveLibrary } from "./library.js";

const operation = `
  query Books($least: Numeric!) {
    books(where: { price: { gte: $least } }, orderBy: [{ sold: DESC }], first: 1) { nodes { id price sold } }
  }
`;

const program = `
  import { BooksDocument, type BooksQuery, type BooksQueryVariables } from "./generated.js";

  // @ts-expect-error: an exact number travels as text
  const rounded: BooksQueryVariables = { least: 12.5 };
  const variables: BooksQueryVariables = { least: "12.5" };
  const response = await fetch(process.argv[2], {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: BooksDocument, variables }),
  });
  const { data } = (await response.json()) as { data: BooksQuery };
  const book: { id: number; price: string | null; sold: string | null } = data.books.nodes[0];
  // @ts-expect-error: the column may hold NULL
  const price: string = data.books.nodes[0].price;
  console.log(JSON.stringify(book));
`;

const compilerOptions = {
  strict: true,
  module: "nodenext",
  lib: ["es2023"],
  types: ["node"],
  skipLibCheck: true,
};

test("GraphQL Code Generator reads a running server, and its types fit the answers", async () => {
  const { url } = await serveLibrary(sqlite);
  const plugins = ["typescript-operations", "typed-document-node"];
  const generates = { "generated.ts": { documents: "books.graphql", plugins } };
  const folder = projectWith({
    "codegen.json": JSON.stringify({ schema: url, config: ours.config, generates }),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "books.graphql": operation,
    "main.ts": program,
  });
  await runNode([resolve("node_modules/@graphql-codegen/cli/esm/bin.js")], folder);
  await runNode([resolve("node_modules/typescript/bin/tsc")], folder);
  const book = JSON.parse(await runNode(["main.js", url], folder));
  expect(book).toEqual({ id: 1, price: "12.50", sold: "9007199254740993" });
}, 180_000);
