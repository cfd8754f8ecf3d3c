import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { relayStylePagination } from "@apollo/client/utilities";
import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { serveLibrary } from "./library.js";

const books = gql`
  query Books($after: String) {
    books(orderBy: { price: DESC }, first: 3, after: $after) {
      edges {
        cursor
        node {
          nodeId
          id
          title
          sold
          author {
            nodeId
            id
            name
          }
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`;

function connect(uri: string) {
  const cache = new InMemoryCache({
    dataIdFromObject: ({ nodeId }) => nodeId as string | undefined,
    typePolicies: { Query: { fields: { books: relayStylePagination(["where", "orderBy"]) } } },
  });
  const client = new ApolloClient({ link: new HttpLink({ uri }), cache });
  return { client, cached: () => client.readQuery<any>({ query: books }).books };
}

describe.each(engines)("Apollo Client on $name", (engine) => {
  test("pages by cursor through ties and NULLs, while a row is added before the cursor", async () => {
    const library = await serveLibrary(engine);
    const expected = await library.titles("order by price desc nulls first, id");
    const { client, cached } = connect(library.url);
    const watched = client.watchQuery({ query: books });
    await watched.refetch();
    await library.database.exec("insert into book values (8, 1, 'Late', 99, 0)");
    let pages = 1;
    for (; cached().pageInfo.hasNextPage; pages++) {
      await watched.fetchMore({ variables: { after: cached().pageInfo.endCursor } });
    }
    expect(pages).toBe(3);
    expect(cached().edges.map(({ node }) => node.title)).toEqual(expected);
  });

  test("a mutation's row updates the cached list", async () => {
    const { client, cached } = connect((await serveLibrary(engine)).url);
    await client.query({ query: books });
    await client.mutate({
      mutation: gql`
        mutation {
          updateAuthor(key: { id: 1 }, set: { name: "Alder" }) {
            row {
              nodeId
              name
            }
          }
        }
      `,
    });
    expect(cached().edges.map(({ node }) => [node.title, node.author.name, node.sold])).toEqual([
      ["Reeds", "Alder", null],
      ["Gorse", "Birch", "2"],
      ["Tides", "Alder", "9007199254740993"],
    ]);
  });

  test("a mistake arrives as a GraphQL error with its code", async () => {
    const { client } = connect((await serveLibrary(engine)).url);
    await expect(client.query({ query: books, variables: { after: "nonsense" } })).rejects.toMatchObject({
      errors: [{ extensions: { code: "BAD_INPUT" } }],
    });
  });
});
