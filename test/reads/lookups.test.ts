import pg from "pg";
import { describe, expect, it } from "vitest";
import { engines, postgres } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";

const script = `
  create table item (id integer primary key, name text unique);
  create table other (id integer primary key);
  insert into item with recursive n (i) as (select 1 union all select i + 1 from n where i < 50) select i, 'item ' || i from n;
`;

describe.each(engines)("lookups that arrive together on $name", (engine) => {
  it("each get their own row, or none", async () => {
    const { gateway } = await serveForTest(engine, script);
    const ids = Array.from({ length: 100 }, (_, index) => (index * 37) % 70);
    const results = await Promise.all(
      ids.map((id) =>
        gateway.execute(
          id % 2
            ? `{ found: item(id: ${id}) { name } }`
            : `{ found: itemByName(name: "item ${id}") { name } }`,
        ),
      ),
    );
    expect(results).toEqual(
      ids.map((id) => ({ data: { found: id >= 1 && id <= 50 ? { name: `item ${id}` } : null } })),
    );
  });

  it("are answered when one of them fails", async () => {
    const { gateway, database } = await serveForTest(engine, script);
    const queries = ["{ item(id: 1) { id } }", "{ other(id: 1) { id } }", "{ item(id: 2) { id } }"];
    await database.exec("drop table other");
    const results = await Promise.all(queries.map((query) => gateway.execute(query)));
    expect(results.map(({ data, errors }) => (errors ? "failed" : data.item.id))).toEqual([1, "failed", 2]);
  });
});

it("answers a lookup on PostgreSQL while another that came with it waits for a lock", async () => {
  const { gateway, database } = await serveForTest(postgres, script, { limits: { timeoutMs: 60_000 } });
  const client = new pg.Client(database.url);
  await client.connect();
  await client.query("begin; lock table other");
  const [blocked, free] = ["{ other(id: 1) { id } }", "{ item(id: 1) { id } }"].map((query) =>
    gateway.execute(query),
  );
  expect(await free).toEqual({ data: { item: { id: 1 } } });
  await client.end();
  expect(await blocked).toEqual({ data: { other: null } });
});
