import { printSchema } from "graphql";
import { describe, expect, it } from "vitest";
import { reservedQueryNames, reservedTypeNames } from "../../src/catalog/reserved-names.js";
import { engines, postgres } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";

describe.each(engines)("names on $name", (engine) => {
  it("reaches every table and column whose name clashes", async () => {
    const { request } = await serveForTest(
      engine,
      `create table shop (id integer primary key, user_id integer, "userId" integer, "not" integer, "constructor" text);
       create table shops (id integer primary key, "null" integer, node_id integer);
       create table shop_edge (id integer primary key);
       create table "query" (id integer primary key);
       insert into shop values (1, 10, 11, 12, 'c');
       insert into shops values (2, 20, 21);
       insert into shop_edge values (3);
       insert into "query" values (4);`,
    );
    expect(
      await request(`{
        shops(where: { notColumn: { eq: 12 } }) { edges { node { userId userId2 constructorColumn } } }
        shops2 { nodes { __typename nullColumn nodeIdColumn } }
        shopEdge(id: 3) { __typename }
        queries { nodes { __typename id } }
      }`),
    ).toEqual({
      data: {
        shops: { edges: [{ node: { userId: 11, userId2: 10, constructorColumn: "c" } }] },
        shops2: { nodes: [{ __typename: "Shop2", nullColumn: 20, nodeIdColumn: 21 }] },
        shopEdge: { __typename: "ShopEdgeRow" },
        queries: { nodes: [{ __typename: "QueryRow", id: 4 }] },
      },
    });
  });

  it("serves two keys to one table, and a composite key in the constraint's order", async () => {
    const { request } = await serveForTest(
      engine,
      `create table port (id integer primary key, name text);
       create table slot (day integer, hour integer, label text, primary key (day, hour));
       create table trip (
         id integer primary key, origin_id integer references port, goal_id integer references port,
         h integer, d integer, foreign key (d, h) references slot (day, hour)
       );
       insert into port values (1, 'Oslo'), (2, 'Kiel');
       insert into slot values (1, 2, 'right'), (2, 1, 'wrong');
       insert into trip values (7, 1, 2, 2, 1);`,
    );
    expect(
      await request(`{
        trip(id: 7) { origin { name } goal { name } slotByDAndH { label } }
        port(id: 1) { tripsByOrigin { totalCount } tripsByGoal { totalCount } }
      }`),
    ).toEqual({
      data: {
        trip: { origin: { name: "Oslo" }, goal: { name: "Kiel" }, slotByDAndH: { label: "right" } },
        port: { tripsByOrigin: { totalCount: 1 }, tripsByGoal: { totalCount: 0 } },
      },
    });
  });

  it("serves 150 columns with 63-byte names", async () => {
    const names = Array.from({ length: 150 }, (_, index) => `c${String(index)}`.padEnd(63, "x"));
    const { request } = await serveForTest(
      engine,
      `create table wide (id integer primary key, ${names.map((name) => `${name} integer`).join()});
       create table part (id integer primary key, wide_id integer references wide);
       insert into wide values (1, ${[...names.keys()].join()});
       insert into part values (1, 1);`,
    );
    const wide = Object.fromEntries(names.map((name, index) => [name, index]));
    const fields = `{ ${names.join(" ")} }`;
    expect(await request(`{ wide(id: 1) ${fields} part(id: 1) { wide ${fields} } }`)).toEqual({
      data: { wide, part: { wide } },
    });
  });

  it("applies names, exclude, a column's type, and a view's key and relations", async () => {
    const { request, gateway } = await serveForTest(
      engine,
      `create table "Old Albums" (id integer primary key, "Ttl" text, plays integer, secret text unique);
       create table knex_lock (id integer primary key);
       create view album_sales as select id as album_id, plays from "Old Albums";
       insert into "Old Albums" values (1, 'Blue', 5, 's');`,
      {
        names: { "Old Albums": "Album", "Old Albums.Ttl": "title" },
        exclude: ["knex_*", "Old Albums.secret"],
        models: {
          Album: { columns: { plays: { type: "BigInt" } } },
          AlbumSale: {
            key: ["albumId"],
            columns: { plays: { nullable: false } },
            relations: { album: { to: "Album", on: { albumId: "id" } } },
          },
        },
      },
    );
    const { data } = await request("{ albums { nodes { title plays albumSale { nodeId } } } }");
    expect(data.albums.nodes).toMatchObject([{ title: "Blue", plays: "5" }]);
    expect(
      await request("query ($id: ID!) { node(nodeId: $id) { ... on AlbumSale { plays album { title } } } }", {
        id: data.albums.nodes[0].albumSale.nodeId,
      }),
    ).toEqual({ data: { node: { plays: 5, album: { title: "Blue" } } } });
    const schema = printSchema(gateway.schema);
    expect(schema).toMatch(/type AlbumSale implements Node \{[^}]*plays: Int!/);
    expect(schema).not.toMatch(/knex|secret/i);
  });
});

it("round-trips awkward enum labels on PostgreSQL", async () => {
  const labels = ["", "a-b", "a b", "2nd", "完成", "true", "ok", "OK"];
  const { request, database } = await serveForTest(
    postgres,
    `create type state as enum (${labels.map((label) => `'${label}'`).join()});
     create table job (id integer primary key, state state);`,
  );
  const { data } = await request('{ __type(name: "State") { enumValues { name } } }');
  const names: string[] = data.__type.enumValues.map(({ name }: { name: string }) => name);
  const create = "mutation ($input: JobCreateInput!) { createJob(input: $input) { row { state } } }";
  for (const [id, state] of names.entries()) {
    expect(await request(create, { input: { id, state } })).toEqual({
      data: { createJob: { row: { state } } },
    });
  }
  const stored = await database.query("select state::text from job order by id");
  expect(stored.map(({ state }) => state).sort()).toEqual(labels.toSorted());
});

it("reserves every name that the schema has of its own", async () => {
  const types = "int8 numeric float8 bool date time timestamp bytea point uuid interval jsonb text".split(
    " ",
  );
  const columns = types.map((type, index) => `a${String(index)} ${type}, b${String(index)} ${type}[]`);
  const { gateway } = await serveForTest(
    postgres,
    `create table zebra (id integer primary key, ${columns.join()})`,
  );
  const { schema } = gateway;
  const builtIn = (names: string[]) => names.filter((name) => !/zebra|^__/i.test(name));
  expect([...reservedTypeNames]).toEqual(expect.arrayContaining(builtIn(Object.keys(schema.getTypeMap()))));
  expect([...reservedQueryNames]).toEqual(
    expect.arrayContaining(builtIn(Object.keys(schema.getQueryType()?.getFields() ?? {}))),
  );
});
