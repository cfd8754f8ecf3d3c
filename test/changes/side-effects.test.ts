import { setImmediate as nextTurn } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { Gateway, GatewayConfig } from "../../src/index.js";
import { engines, postgres, sqlite, uniqueName } from "../support/engines.js";
import { serve, serveDatabase, serveForTest } from "../support/gateway.js";
import { brief, serveShop, watchServed } from "./shop.js";
import { cases, type Case } from "./side-effect-cases.js";

/** Gives a function that returns the model's events since its last call, once all that was committed has come. */
async function follow(gateway: Gateway, model: string, where?: object) {
  const stream = await gateway.changes(model, { where });
  onTestFinished(() => stream.close());
  const events: string[] = [];
  void (async () => {
    for await (const event of stream) events.push(brief(event));
  })();
  return async () => {
    await stream.thaw();
    await nextTurn();
    return events.splice(0);
  };
}

function scriptOf({ code = "code integer unique", sql = "" }: Case) {
  return `create table @node (id integer primary key, n integer default 0,
      parent integer references @node on delete cascade on update cascade, ${code});
    create table @log (id integer primary key, n integer); create table @far (id integer primary key, n integer);
    insert into @node values (1, 0, null, 10), (2, 0, 1, 20), (3, 0, 2, 30);
    insert into @log values (1, 0), (2, 0); insert into @far values (1, 0), (2, 0); ${sql}`;
}

const tables = { node: "Node", log: "Log", far: "Far" };

describe.each(engines)("writes that $name makes by itself", (engine) => {
  const own = cases[engine.name].map((one, index) => ({
    ...one,
    prefix: `C${index}`,
    spell: (sql: string) => sql.replaceAll("@", `c${index}_`),
  }));

  describe.each([{ watched: false }, { watched: true }])("with watch triggers: $watched", ({ watched }) => {
    let served;
    beforeAll(async () => {
      const config = { statements: {}, models: {}, exclude: [] as string[] };
      for (const { prefix, spell, statement, hook, sql } of own) {
        if (statement) config.statements[`run${prefix}`] = { sql: spell(statement) };
        if (hook)
          config.models[`${prefix}Node`] = {
            validateSet: async ({ query }) => void (await query(spell(hook))),
          };
        if (sql?.includes("@hidden")) config.exclude.push(spell("@hidden"));
      }
      served = await serve(engine, own.map((one) => one.spell(scriptOf(one))).join("\n"), config);
      if (watched) await watchServed(served);
    });
    afterAll(() => served.close());

    it.for(own)(
      "are reported when $name",
      async ({ prefix, spell, edit, statement, changes, exact = "" }) => {
        const read = () =>
          served.database.query(
            spell(`select 'node' as t, id, n, parent, code from @node
              union all select 'log', id, n, 0, 0 from @log union all select 'far', id, n, 0, 0 from @far`),
          );
        const followed = await Promise.all(
          Object.entries(tables).map(async ([table, model]) => ({
            table,
            events: await follow(served.gateway, prefix + model),
          })),
        );
        const before = await read();
        const field = statement ? "run@" : (edit ?? "update@Node(key: { id: 2 }, set: { code: 22 })");
        const { done } = await served.data(
          `mutation { done: ${field.replaceAll("@", prefix)} { errors { message } } }`,
        );
        expect(done.errors).toEqual([]);

        const after = await read();
        const missingFrom = (rows) => (row) => !rows.some((other) => isDeepStrictEqual(row, other));
        const differing = [...before.filter(missingFrom(after)), ...after.filter(missingFrom(before))];
        for (const { table, events } of followed) {
          const heard = await events();
          const changed = differing.filter(({ t }) => t === table);
          expect(changed.length > 0, `${table} changed`).toBe(changes.includes(table));
          if (exact.includes(table)) expect(heard, table).not.toContain("RESET");
          const unreported = changed.filter((row) => !heard.some((event) => event.endsWith(` ${row.id}`)));
          if (!heard.includes("RESET")) expect(unreported, table).toEqual([]);
        }
      },
    );
  });

  it("are reported for a trigger that was made while the gateway ran", async () => {
    const shop = await serveShop(engine);
    const shelves = await follow(shop.gateway, "Shelf");
    await shop.update(1, "stock: 1");
    const write = "update shelf set label = 'moved'";
    await shop.database.exec(
      engine.name === "sqlite"
        ? `create trigger late before update on item begin ${write}; end`
        : `create function late() returns trigger language plpgsql as $$ begin ${write}; return new; end $$;
           create trigger late before update on item for each row execute function late()`,
    );
    await shop.update(1, "stock: 2");
    await shop.gateway.reload();
    expect(await shelves()).toContain("RESET");
  });

  it("move a row into a filter when a trigger sets the column", async () => {
    const shop = await serveShop(
      engine,
      {},
      engine.name === "sqlite"
        ? "create trigger fill after update of name on item begin update item set ('STOCK') = (3) where id = new.id; end;"
        : `create function fill() returns trigger language plpgsql as $$
             begin return jsonb_populate_record(new, ('{"sto' || 'ck": 3}')::jsonb); end $$;
           create trigger fill before update on item for each row execute function fill();`,
    );
    const inStock = await follow(shop.gateway, "Item", { stock: { gt: 0 } });
    await shop.update(2, `name: "filled"`);
    expect(await inStock()).toEqual(["UPDATED 2"]);
  });

  it("are found though the request may read only a few bytes", async () => {
    const write = `update shelf set label = '${"long ".repeat(1000)}'`;
    const shop = await serveShop(
      engine,
      { limits: { maxResponseBytes: 1000 } },
      engine.name === "sqlite"
        ? `create trigger wordy after update on item begin ${write}; end;`
        : `create function wordy() returns trigger language plpgsql as $$ begin ${write}; return new; end $$;
           create trigger wordy after update on item for each row execute function wordy();`,
    );
    const shelves = await follow(shop.gateway, "Shelf");
    await shop.update(1, "stock: 1");
    expect(await shelves()).toEqual(["RESET"]);
  });
});

it("lets no hook make a temporary trigger on SQLite, whose writes would go unseen", async () => {
  const make =
    "create temp trigger if not exists t after update on main.item begin delete from shelf where id = 2; end";
  const shop = await serveShop(sqlite, {
    models: { Shelf: { validateSet: async ({ query }) => void (await query(make)) } },
  });
  await expect(shop.mutate(`createShelf(input: { id: 3, label: "new" })`)).rejects.toThrow(
    "more than one statement",
  );
});

it("publishes on PostgreSQL for a role that may use neither pg_notify nor the catalogs", async () => {
  const role = uniqueName();
  const config: GatewayConfig = { postgres: { rowSecurity: { allowedRoles: [role], anonymousRole: role } } };
  const writer = await serveForTest(
    postgres,
    `create table word (id text primary key); create role ${role}; grant select, insert on word to ${role};
     revoke execute on function pg_notify from public;
     revoke select on pg_proc, pg_trigger, pg_rewrite, pg_class, pg_namespace from public;`,
    config,
  );
  const reader = await serveDatabase(writer.database);
  onTestFinished(reader.close);
  const words = await follow(reader.gateway, "Word");
  const id = String.raw`it's \' é`;
  const { createWord } = await writer.data(
    "mutation ($id: String!) { createWord(input: { id: $id }) { errors { message } } }",
    { id },
  );
  expect(createWord.errors).toEqual([]);
  expect(await words()).toEqual([`INSERTED ${id}`]);
});

it.each(["", "grant select (id) on child to %;", "grant insert on child to %;"])(
  "deletes on PostgreSQL, beside a subscriber, where the user may not read what cascades: %j",
  async (grant) => {
    const role = uniqueName();
    const database = await postgres.createDatabase(`
      create table parent (id integer primary key); insert into parent values (1);
      create table child (id integer primary key, parent_id integer references parent on delete cascade);
      insert into child values (1, 1);
      create role ${role} login password 'test'; grant select, update, delete on parent to ${role};
      ${grant.replace("%", role)}`);
    onTestFinished(() => database.drop());
    const url = Object.assign(new URL(database.url), { username: role, password: "test" }).href;
    const served = await serveDatabase({ url });
    onTestFinished(served.close);
    const parents = await follow(served.gateway, "Parent");
    const { deleteParent } = await served.data(
      "mutation { deleteParent(key: { id: 1 }) { errors { message } } }",
    );
    expect(deleteParent.errors).toEqual([]);
    expect(await database.query("select * from child")).toEqual([]);
    expect(await parents()).toEqual(["DELETED 1"]);
  },
);

it("resets a view of one partition on PostgreSQL", async () => {
  const served = await serveForTest(
    postgres,
    `create table reading (id integer primary key) partition by range (id);
     create table recent partition of reading default; create view latest as select * from recent;`,
  );
  const latest = await follow(served.gateway, "Latest");
  await served.data("mutation { createReading(input: { id: 1 }) { __typename } }");
  expect(await latest()).toEqual(["RESET"]);
});
