import { createRequire } from "node:module";
import { join } from "node:path";
import { printSchema } from "graphql";
import relay from "relay-runtime";
import { expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { runNode } from "../support/run-node.js";
import { projectWith, serveLibrary } from "./library.js";

const require = createRequire(import.meta.url);

const config = {
  src: ".",
  schema: "schema.graphql",
  language: "javascript",
  eagerEsModules: false,
  schemaConfig: { nodeInterfaceIdField: "nodeId", nodeInterfaceIdVariableName: "nodeId" },
};

const component = `
  graphql\`query shelfQuery { author(id: 1) { ...shelf_author } }\`;
  graphql\`
    fragment shelf_author on Author
    @refetchable(queryName: "shelfRefetchQuery")
    @argumentDefinitions(count: { type: "Int", defaultValue: 2 }, cursor: { type: "String" }) {
      id
      name
      books(orderBy: [{ price: ASC }], first: $count, after: $cursor) @connection(key: "shelf_books") {
        edges { node { id title } }
      }
    }
  \`;
`;

async function compile(sdl: string): Promise<(name: string) => any> {
  const folder = projectWith({
    "package.json": JSON.stringify({ relay: config }),
    "schema.graphql": sdl,
    "shelf.js": component,
  });
  await runNode([require.resolve("relay-compiler/cli.js")], folder);
  return (name) => require(join(folder, "__generated__", `${name}.graphql.js`));
}

test.each(engines)("Relay compiles, pages and refetches a fragment on $name", async (engine) => {
  const library = await serveLibrary(engine);
  const artifact = await compile(printSchema(library.gateway.schema));
  const environment = new relay.Environment({
    network: relay.Network.create(({ text }, variables) => library.request(text, variables)),
    getDataID: ({ nodeId }) => nodeId,
  });
  const fetch = (query: string, variables: object): Promise<any> =>
    relay.fetchQuery(environment, artifact(query), variables).toPromise();

  const { author } = await fetch("shelfQuery", {});
  const fragment = artifact("shelf_author");
  const read = (): any => environment.lookup(relay.getSelector(fragment, author) as any).data;
  // As Relay's hooks do, this takes the row's identity from where the compiler says that it is.
  const { identifierField, identifierQueryVariableName } = fragment.metadata.refetch.identifierInfo;
  const identity = { [identifierQueryVariableName]: read()[identifierField] };

  expect(read().books.edges).toHaveLength(2);
  while (read().books.pageInfo.hasNextPage) {
    await fetch("shelfRefetchQuery", { ...identity, cursor: read().books.pageInfo.endCursor });
  }
  expect(read().books.edges.map(({ node }) => node.title)).toEqual(
    await library.titles("where author_id = 1 order by price nulls last, id"),
  );

  await library.database.exec("update author set name = 'Alder' where id = 1");
  expect(read().name).toBe("Ash");
  await fetch("shelfRefetchQuery", identity);
  expect(read()).toMatchObject({ id: 1, name: "Alder" });
});
