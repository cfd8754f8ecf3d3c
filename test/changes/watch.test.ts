import pg from "pg";
import { describe, expect, it, onTestFinished } from "vitest";
import { runCommand } from "../support/command.js";
import { engines, postgres, sqlite, uniqueName } from "../support/engines.js";
import { serveDatabase } from "../support/gateway.js";
import { overSse } from "./clients.js";
import { brief, heard, items, script, serveShop, watch, watchServed } from "./shop.js";

const schemaQueries = {
  sqlite: "select type, name, sql from sqlite_schema order by name",
  postgres: `select tgname::text as name from pg_trigger where not tgisinternal
    union all select proname from pg_proc where pronamespace = 'public'::regnamespace
    union all select relname from pg_class where relnamespace = 'public'::regnamespace
    union all select nspname from pg_namespace order by 1`,
};

const insertMany = (count: number) =>
  `with recursive n (i) as (select 10 union all select i + 1 from n where i < ${count + 9})
   insert into item (id, name) select i, 'bulk' from n`;

describe.each(engines)("watch triggers on $name", (engine) => {
  it("installs twice, stays out of the API, and removes without a trace", async () => {
    const database = await engine.createDatabase(script);
    const schema = () => database.query(schemaQueries[engine.name]);
    const before = { schema: await schema(), api: (await runCommand(["schema", database.url])).stdout };
    const install = () => runCommand(["watch", "install", database.url]);
    expect(await install()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Watching 2 tables"),
    });
    const installed = await schema();
    expect(JSON.stringify(installed)).toContain("_rowgate_v1_");
    expect((await install()).status).toBe(0);
    expect(await schema()).toEqual(installed);
    expect((await runCommand(["schema", database.url])).stdout).toBe(before.api);
    await database.exec("insert into item (id, name) values (3, 'logged')");
    for (const said of ["are removed", "are no watch triggers"]) {
      expect((await runCommand(["watch", "remove", database.url])).stdout).toContain(said);
    }
    expect(await schema()).toEqual(before.schema);
    expect((await runCommand(["watch", "begin", database.url])).status).toBe(2);
  });

  it.each(["delete", "wal"] as const)(
    "reports another program's commits, in journal mode %s",
    async (journalMode) => {
      const shop = await serveShop(engine, { sqlite: { journalMode } });
      const changes = await overSse(shop.url, items());
      await watchServed(shop);
      await shop.database.exec(`
      begin; insert into item (id, name) values (4, 'undone'); rollback;
      begin; insert into item (id, name) values (3, 'a'); commit;
      begin; update item set name = 'b' where id = 3; commit;
      begin; delete from item where id = 3; insert into item (id, name) values (3, 'c'); delete from item where id = 3; commit;
      update item set name = 'last' where id = 1;`);
      const events = await changes.take(6);
      expect(events.map(brief)).toEqual([
        "INSERTED 3",
        "UPDATED 3",
        "DELETED 3",
        "INSERTED 3",
        "DELETED 3",
        "UPDATED 1",
      ]);
      expect(events[5].row).toEqual({ id: 1, name: "last", stock: 5 });
      expect(await heard(changes, shop.create)).toEqual([]);
    },
  );

  it("gives the node ids that queries give, for keys of any type", async () => {
    const shop = await serveShop(
      engine,
      {},
      "create table odd (day date, code bytea, ratio double precision, flag boolean, primary key (day, code, ratio, flag));",
    );
    await watchServed(shop);
    const changes = await overSse(shop.url, "subscription { oddChanges { nodeId row { nodeId } } }");
    await shop.database.exec(
      engine.name === "sqlite"
        ? "insert into odd values ('2024-02-29', x'00ff', 0.1 + 0.2, true)"
        : `set datestyle = 'German'; set bytea_output = 'escape'; set extra_float_digits = 0;
           insert into odd values ('2024-02-29', '\\x00ff', 0.1::float8 + 0.2::float8, true)`,
    );
    const [{ nodeId }] = (await shop.data("{ odds { nodes { nodeId } } }")).odds.nodes;
    expect(await changes.take()).toEqual([{ nodeId, row: { nodeId } }]);
  });

  it.each([501, 11_000])("sends a RESET for a bulk load of %i rows", async (count) => {
    const shop = await serveShop(engine);
    await watchServed(shop);
    const changes = await overSse(shop.url, items());
    await shop.database.exec(insertMany(count));
    expect((await changes.take()).map(brief)).toEqual(["RESET"]);
    expect(await heard(changes, shop.create)).toEqual([]);
  });

  it("sends a RESET for a row that matched only between two changes", async () => {
    const shop = await serveShop(engine);
    await watchServed(shop);
    const changes = await overSse(shop.url, items("{ stock: { gt: 0 } }"));
    for (const undo of ["update item set stock = 0 where id = 2", "delete from item where id = 2"]) {
      await shop.database.exec(`begin; update item set stock = 1 where id = 2; ${undo}; commit`);
      expect((await changes.take()).map(brief)).toEqual(["RESET"]);
    }
  });

  it("stands in the way of no migration", async () => {
    const shop = await serveShop(engine);
    await watchServed(shop);
    await shop.database
      .exec(`alter table item drop column stock; alter table item rename column name to title;
      alter table item rename to ware; alter table ware add column size integer;`);
    await shop.gateway.reload();
    const changes = await overSse(shop.url, "subscription { wareChanges { kind row { title size } } }");
    await shop.database.exec("update ware set size = 2 where id = 1");
    expect(await changes.take()).toEqual([{ kind: "UPDATED", row: { title: "nail", size: 2 } }]);
  });
});

it("keeps SQLite's log bounded while no server runs", async () => {
  const database = await sqlite.createDatabase(script);
  await watch(database);
  await database.exec(`${insertMany(30_000)}; delete from item`);
  const [{ count }] = await database.query<any>("select count(*) as count from _rowgate_v1_changes");
  expect(count).toBeGreaterThan(0);
  expect(count).toBeLessThanOrEqual(10_100);
});

it("leaves a SQLite virtual table unwatched", async () => {
  const database = await sqlite.createDatabase(`${script} create virtual table search using fts5 (body);`);
  expect((await watch(database)).skipped.map(({ name }) => name)).toEqual(["Search"]);
});

describe("watch triggers on PostgreSQL alone", () => {
  it("reports a slow transaction that commits after a later one, and a truncate", async () => {
    const shop = await serveShop(postgres);
    await watchServed(shop);
    const changes = await overSse(shop.url, items());
    const slow = new pg.Client(shop.database.url);
    await slow.connect();
    await slow.query("begin; update item set stock = 1 where id = 1");
    await shop.database.exec("update item set stock = 1 where id = 2");
    expect((await changes.take()).map(brief)).toEqual(["UPDATED 2"]);
    await slow.query("commit");
    await slow.end();
    await shop.database.exec("truncate item");
    expect(await heard(changes, shop.create)).toEqual(["UPDATED 1", "RESET"]);
  });

  it("reports writes to a partition as its parent's, once", async () => {
    const shop = await serveShop(
      postgres,
      {},
      `create table sale (id integer primary key) partition by range (id);
       create table sale_low partition of sale for values from (0) to (10);`,
    );
    await watchServed(shop);
    const changes = await overSse(shop.url, "subscription { saleChanges { kind nodeId } }");
    await shop.database.exec(
      "insert into sale values (1); insert into sale_low values (2); delete from sale where id = 1",
    );
    expect((await changes.take(3)).map(brief)).toEqual(["INSERTED 1", "INSERTED 2", "DELETED 1"]);
  });

  it("needs no superuser, to install or to follow the schema", async () => {
    const owner = uniqueName();
    const database = await postgres.createDatabase(
      `create role ${owner} login password 'owner'; grant all on schema public to ${owner}; set role ${owner}; ${script}`,
    );
    const own = { url: Object.assign(new URL(database.url), { username: owner, password: "owner" }).href };
    await watch(own);
    const served = await serveDatabase(own);
    onTestFinished(served.close);
    const changes = await overSse(served.url, items());
    await database.exec("delete from item where id = 1");
    expect((await changes.take()).map(brief)).toEqual(["DELETED 1"]);
    await database.exec("alter table item add column size integer");
    expect((await changes.take()).map(brief)).toEqual(["RESET"]);
    expect(await served.data("{ item(id: 2) { size } }")).toEqual({ item: { size: null } });
  });
});
