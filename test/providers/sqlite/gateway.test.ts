import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import type { GatewayConfig } from "../../../src/index.js";
import { sqlite } from "../../support/engines.js";
import { serveForTest } from "../../support/gateway.js";
import { nextLockWait } from "./open.js";

async function served(script: string, config?: GatewayConfig) {
  const site = await serveForTest(sqlite, script, config);
  /** The `n` of every item, one page of one row at a time. */
  async function pageByOne(orderBy = "[]") {
    const seen: unknown[] = [];
    for (let after = null, more = true; more;) {
      const { items } = await site.data(
        `query ($after: String) { items(first: 1, after: $after, orderBy: ${orderBy}) {
          nodes { n } pageInfo { endCursor hasNextPage } } }`,
        { after },
      );
      seen.push(items.nodes[0].n);
      ({ endCursor: after, hasNextPage: more } = items.pageInfo);
    }
    return seen;
  }
  return { ...site, pageByOne };
}

test("all rows page, though a text primary key holds NULLs", async () => {
  const { pageByOne } = await served(`create table item (code text primary key, n int);
    insert into item values (null, 3), ('b', 2), (null, 4), ('a', 1)`);
  expect(await pageByOne()).toEqual([1, 2, 3, 4]);
});

test("a table without row ids pages, is edited, and is reached by a reference with no column", async () => {
  const { pageByOne, data } =
    await served(`create table owner (id integer primary key); insert into owner values (1);
    create table item (owner_id int references OWNER, n int, primary key (owner_id, n)) without rowid;
    insert into item values (1, 2), (1, 1)`);
  await data(`mutation { createItem(input: { ownerId: 1, n: 3 }) { row { n } } }`);
  expect(await pageByOne()).toEqual([1, 2, 3]);
  expect(await data(`{ owner(id: 1) { items(last: 2) { nodes { n owner { id } } } } }`)).toEqual({
    owner: { items: { nodes: [2, 3].map((n) => ({ n, owner: { id: 1 } })) } },
  });
});

test("a full-text table is served without its shadow tables, beside a broken view", async () => {
  const { data } = await served(`create virtual table note using fts5 (body);
    create table gone (id); create view broken as select * from gone; drop table gone`);
  expect(
    await data(`mutation { createNote(input: { body: "007" }) { row { body } errors { code } } }`),
  ).toEqual({
    createNote: { row: { body: "007" }, errors: [] },
  });
  expect(await data(`{ dataModels { name } notes { nodes { body } } }`)).toEqual({
    dataModels: [{ name: "Note" }],
    notes: { nodes: [{ body: "007" }] },
  });
});

test("dates of mixed spellings are read, filtered and paged as dates", async () => {
  const { data, pageByOne } = await served(`create table item (n integer primary key, at datetime);
    insert into item values (1, '2024-05-06 07:08:09'), (2, 1714979289), (3, null), (4, '2024-05-06T07:00'), (5, 1914979289)`);
  expect(await data(`{ items(where: { at: { eq: "2024-05-06T07:08:09" } }) { nodes { n at } } }`)).toEqual({
    items: { nodes: [1, 2].map((n) => ({ n, at: "2024-05-06T07:08:09" })) },
  });
  expect(await pageByOne("{ at: ASC }")).toEqual([4, 1, 2, 5, 3]);
});

test("a stray value nulls its field and no more, and its row still pages", async () => {
  const { request, pageByOne } =
    await served(`create table item (n integer primary key, size integer not null);
    insert into item values (1, 'n/a'), (2, 5), (3, x'00'), (4, 1.5)`);
  expect(await request(`{ items(first: 2) { nodes { size } } }`)).toMatchObject({
    data: { items: { nodes: [{ size: null }, { size: 5 }] } },
    errors: [{ extensions: { code: "BAD_STORED_VALUE" } }],
  });
  expect(await pageByOne("{ size: ASC }")).toEqual([4, 2, 1, 3]);
});

test("values that SQLite would alter are INVALID", async () => {
  const { data } = await served(
    "create table item (n integer primary key, amount numeric(30, 10), code string)",
  );
  const { createItem } = await data(`mutation {
    createItem(input: { amount: "98765432109876543.0123456789", code: "007" }) { errors { code fields } } }`);
  expect(createItem.errors).toEqual(
    ["amount", "code"].map((field) => ({ code: "INVALID", fields: [field] })),
  );
});

test("expect compares with a real as it is read, and JSON keeps its digits", async () => {
  const { data } =
    await served(`create table item (n integer primary key, price numeric, tags json, twice as (n * 2));
    insert into item values (1, 0.1 + 0.2, '[1]')`);
  const { updateItem } = await data(`mutation {
    updateItem(key: { n: 1 }, expect: { price: "0.3" }, set: { tags: [2] }) { row { price tags twice } } }`);
  expect(updateItem.row).toEqual({ price: "0.3", tags: [2], twice: 2 });
});

test("keys past 53 bits in an INTEGER column stay distinct", async () => {
  const { data, pageByOne } = await served(`create table item (n integer primary key);
    create table part (id integer primary key, item_id integer references item);
    insert into item values (9007199254740992), (9007199254740993)`);
  expect(await pageByOne()).toEqual(["9007199254740992", "9007199254740993"]);
  expect(
    await data(`mutation { createPart(input: { itemId: "9007199254740993" }) { row { item { n } } } }`),
  ).toEqual({
    createPart: { row: { item: { n: "9007199254740993" } } },
  });
});

test("a row is found and edited by a key in the column's own spelling", async () => {
  const id = "0a1b2c3d-4e5f-4a6b-8c7d-9e0f1a2b3c4d";
  const { data } = await served(`create table item (id uuid, at datetime, n int, primary key (id, at));
    insert into item values (upper('${id}'), 1714979289, 1)`);
  const { updateItem } = await data(`mutation {
    updateItem(key: { id: "${id}", at: "2024-05-06T07:08:09" }, set: { n: 2 }) { row { nodeId } } }`);
  expect(
    await data(`query ($nodeId: ID!) { node(nodeId: $nodeId) { ... on Item { id n } } }`, updateItem.row),
  ).toEqual({
    node: { id, n: 2 },
  });
});

test("an edit waits for another program's write lock, and reads go on", async () => {
  const { data, database } = await served("create table item (n integer primary key)");
  const other = new Sqlite(database.url);
  other.exec("begin immediate");
  const waiting = nextLockWait();
  const editing = data(`mutation { createItem(input: {}) { row { n } } }`);
  await waiting;
  expect(await data(`{ items { totalCount } }`)).toEqual({ items: { totalCount: 0 } });
  other.exec("commit").close();
  expect(await editing).toEqual({ createItem: { row: { n: 1 } } });
});

test("timeoutMs stops a named query and a named statement", async () => {
  const endless =
    "with recursive c(i) as (select 1 union all select i + 1 from c where ##go::boolean) select max(i) as n from c";
  const { request } = await served("create table item (n integer primary key)", {
    limits: { timeoutMs: 300 },
    queries: { spins: { sql: endless } },
    statements: { spin: { sql: `insert into item ${endless}` } },
  });
  for (const query of [
    `{ spins(params: { go: true }) { totalCount } }`,
    `mutation { spin(params: { go: true }) { count } }`,
  ]) {
    expect(await request(query)).toMatchObject({ errors: [{ extensions: { code: "TIMEOUT" } }] });
  }
});
