// A primary key does not cover the tables that inherit it, so several rows may share one.
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { postgres } from "../support/engines.js";
import { paths, servePath } from "./paths.js";

let database;
beforeAll(async () => {
  database = await postgres.createDatabase(`
    create table base (id integer primary key, name text not null, rank integer);
    create table kid () inherits (base);
    create table grandkid () inherits (kid);
    create table label (id integer primary key, base_id integer references base);
    create table keyed (id integer primary key, name text not null, rank integer);
    create table keyed_kid (primary key (id)) inherits (keyed);
    insert into keyed values (1, 'a', 1), (2, 'b', 1); insert into keyed_kid values (1, 'c', 1), (3, 'd', null);`);
});
beforeEach(() =>
  database.exec(`truncate base, label;
    insert into base values (1, 'base 1', 1), (2, 'base 2', null);
    insert into kid values (1, 'kid 1', 1), (3, 'kid 3', 1), (3, 'twin 3', 1);
    insert into grandkid values (1, 'grandkid 1', null), (4, 'grandkid 4', 2);
    insert into label values (1, 1)`),
);
const names = async (table = "base") =>
  (await database.query(`select name from ${table} order by name`)).map(({ name }) => name);

describe.each(paths)("%s", (path) => {
  const { mutate } = servePath(path, () => database, ["Label", "Base"]);

  it.each([
    `updateBase(key: { id: 1 }, set: { name: "x" })`,
    `updateBase(key: { id: 3 }, set: { name: "x" }, expect: { name: "kid 3" })`,
    `upsertBase(input: { id: 1, name: "x" })`,
    "deleteBase(key: { id: 3 })",
    "applyEdits(edits: [{ deleteBase: { key: { id: 4 } } }, { deleteBase: { key: { id: 1 } } }])",
  ])("%s is TOO_MANY", async (field) => {
    const before = await names();
    expect((await mutate(field)).errors).toEqual(["TOO_MANY"]);
    expect(await names()).toEqual(before);
  });

  it("gives back the row that was written, and not another with its key", async () => {
    expect(
      (await mutate(`updateBase(key: { id: 4 }, set: { id: 2 })`, "row { name labels { totalCount } }")).row
        .name,
    ).toBe("grandkid 4");
    expect((await mutate(`createBase(input: { id: 3, name: "new" })`, "row { name }")).row.name).toBe("new");
  });

  it("edits by a filter just the rows that match", async () => {
    const update = `updateBaseWhere(where: { name: { eq: "kid 1" } }, set: { name: "x" }, atMost: 1)`;
    expect(await mutate(update, "count")).toEqual({ count: 1, errors: [] });
    const remove = `deleteBaseWhere(where: { name: { eq: "twin 3" } }, atMost: 1)`;
    expect(await mutate(remove, "count")).toEqual({ count: 1, errors: [] });
    expect(await names()).toEqual(["base 1", "base 2", "grandkid 1", "grandkid 4", "kid 3", "x"]);
  });
});

describe("reading", () => {
  const served = servePath("alone", () => database, []);
  const read = async (query, variables?) => (await served.gateway.execute(query, variables)).data;

  it.each(
    ["base", "keyed"].flatMap((table) =>
      ["[]", "[{ rank: DESC }]", "[{ id: DESC }]"].flatMap((orderBy) => [
        [table, orderBy, "first: 1, after"],
        [table, orderBy, "last: 1, before"],
      ]),
    ),
  )("every row of %s pages once by %s, with %s", async (table, orderBy, paging) => {
    const query = `query ($cursor: String) { page: ${table}s(orderBy: ${orderBy}, ${paging}: $cursor) { edges { cursor node { name } } } }`;
    const seen = [];
    for (let cursor; seen.length < 20;) {
      const [edge] = (await read(query, { cursor })).page.edges;
      if (!edge) break;
      seen.push(edge.node.name);
      cursor = edge.cursor;
    }
    expect(seen.toSorted()).toEqual(await names(table));
  });

  it("takes a cursor that holds only the key", async () => {
    // Made by 0.1.0 for the row with id 2.
    const { bases } = await read(`{ bases(after: "MS43azZ6MzcuZThueHI5LlsidDIiXQ") { nodes { id } } }`);
    expect(bases.nodes.map(({ id }) => id)).toEqual([3, 3, 4]);
  });

  it("follows a foreign key to the table that it names", async () => {
    expect(await read("{ labels(orderBy: [{ base: { name: ASC } }]) { nodes { base { name } } } }")).toEqual({
      labels: { nodes: [{ base: { name: "base 1" } }] },
    });
    const { labels } = await read(`{ labels(where: { base: { name: { eq: "kid 1" } } }) { totalCount } }`);
    expect(labels.totalCount).toBe(0);
  });
});
