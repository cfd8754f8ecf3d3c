import { describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { controlClock, hour } from "../support/time.js";
import { gauge, overSse, patience, transports } from "./clients.js";
import { brief, heard, items, serveShop, watchServed } from "./shop.js";

describe.each(engines)("events on $name", (engine) => {
  describe.each(transports)("over $transport", ({ subscribe }) => {
    it("reports a create, an update and a delete, with the row and its node id", async () => {
      const shop = await serveShop(engine);
      const changes = await subscribe(shop.url, items());
      await shop.create(3, "stock: 7");
      const { nodeId } = (await shop.data("{ item(id: 3) { nodeId } }")).item;
      expect(await changes.take()).toEqual([
        { kind: "INSERTED", nodeId, row: { id: 3, name: "item 3", stock: 7 } },
      ]);
      await shop.update(3, `name: "bolt"`);
      expect(await changes.take()).toEqual([
        { kind: "UPDATED", nodeId, row: { id: 3, name: "bolt", stock: 7 } },
      ]);
      await shop.remove(3);
      expect(await changes.take()).toEqual([{ kind: "DELETED", nodeId, row: null }]);
    });

    it("serves relations, aliases, fragments and variables, long after the request's own time", async () => {
      const clock = controlClock();
      const shop = await serveShop(engine, { limits: { timeoutMs: hour, maxRows: 6 } });
      const query = `subscription ($first: Int, $where: ItemFilter) {
        it: itemChanges(where: $where) { __typename a: row { name } b: row { ...Place } }
      } fragment Place on Item { shelf { items(first: $first) { nodes { id } } } }`;
      const changes = await subscribe(shop.url, query, { variables: { first: 1, where: { id: { eq: 1 } } } });
      clock.skip(2 * hour);
      for (const name of "abcdefg") {
        await shop.update(1, `name: "${name}"`);
        expect(await changes.take()).toEqual([
          { __typename: "ItemChangeEvent", a: { name }, b: { shelf: { items: { nodes: [{ id: 1 }] } } } },
        ]);
      }
    });

    it("refuses a bad filter, and frees a subscription that the client stops", async () => {
      const shop = await serveShop(engine);
      const refused = await subscribe(shop.url, items("{ name: { eq: null } }"));
      expect(await refused.end()).toMatchObject([
        { message: expect.stringContaining("isNull"), extensions: { code: "BAD_INPUT" } },
      ]);
      const changes = await subscribe(shop.url, items());
      expect(await gauge(shop.url, "rowgate_subscriptions")).toBe(1);
      changes.stop();
      await expect.poll(() => gauge(shop.url, "rowgate_subscriptions"), patience).toBe(0);
    });

    it("bounds the number of subscriptions, and ends them when the server stops", async () => {
      const shop = await serveShop(engine, { limits: { maxSubscriptions: 1 } });
      const first = await subscribe(shop.url, items());
      const second = await subscribe(shop.url, items());
      expect(await second.end()).toMatchObject([{ extensions: { code: "LIMIT_EXCEEDED" } }]);
      await shop.gateway.close();
      expect(await first.end()).toMatchObject([{ extensions: { code: "UNAVAILABLE" } }]);
    });
  });

  describe.each([{ triggers: false }, { triggers: true }])(
    "with watch triggers: $triggers",
    ({ triggers }) => {
      async function start(more = "", config = {}) {
        const shop = await serveShop(engine, config, more);
        if (triggers) await watchServed(shop);
        return shop;
      }

      it("sends nothing for a dry run, a refusal or a rollback", async () => {
        const shop = await start();
        const changes = await overSse(shop.url, items());
        await shop.mutate(`createItem(input: { id: 3, name: "dry" }, dryRun: true)`);
        const { applyEdits } = await shop.data(`mutation { applyEdits(edits: [
        { updateItem: { key: { id: 1 }, set: { stock: 9 } } }, { createItem: { id: 2, name: "taken" } }
      ]) { errors { code } } }`);
        expect(applyEdits.errors).toEqual([{ code: "UNIQUE" }]);
        expect(await heard(changes, shop.create)).toEqual([]);
      });

      it("sends each of many concurrent updates once, and never an older row after a newer", async () => {
        const shop = await start();
        const changes = await overSse(shop.url, items());
        const add = async () => {
          for (let saved = 0; saved < 10;) {
            const { stock } = (await shop.data("{ item(id: 2) { stock } }")).item;
            const { updateItem } = await shop.data(
              `mutation { updateItem(key: { id: 2 }, set: { stock: ${stock + 1} }, expect: { stock: ${stock} }) { errors { code } } }`,
            );
            if (updateItem.errors.length === 0) saved++;
          }
        };
        await Promise.all([add(), add(), add()]);
        expect(await heard(changes, shop.create)).toEqual(Array(30).fill("UPDATED 2"));
        const stocks = changes.events.slice(0, 30).map(({ row }) => row.stock);
        expect(stocks).toEqual(stocks.toSorted((a, b) => a - b));
        expect(stocks.at(-1)).toBe(30);
      });

      it("follows a filter: rows enter, leave, and are passed over", async () => {
        const shop = await start();
        const changes = await overSse(shop.url, items("{ stock: { gt: 0 } }"));
        const after = async (edit: Promise<unknown>) => {
          await edit;
          return heard(changes, (id) => shop.create(id, "stock: 1"));
        };
        expect(await after(shop.update(2, `name: "still out"`))).toEqual([]);
        expect(await after(shop.update(1, "stock: 0"))).toEqual(["LEFT 1"]);
        expect(await after(shop.remove(1))).toEqual([]);
        expect(await after(shop.create(3))).toEqual([]);
        expect(await after(shop.update(2, "stock: 4"))).toEqual(["UPDATED 2"]);
        expect(await after(shop.remove(2))).toEqual(["DELETED 2"]);
      });

      it("resets a filter on a relation only when a related change moves rows", async () => {
        const shop = await start();
        const changes = await overSse(shop.url, items(`{ shelf: { label: { eq: "top" } } }`));
        await shop.mutate(`updateShelf(key: { id: 2 }, set: { label: "floor" })`);
        expect(await heard(changes, (id) => shop.create(id, "shelfId: 1"))).toEqual([]);
        await shop.mutate(`updateShelf(key: { id: 1 }, set: { label: "attic" })`);
        expect((await changes.take()).map(brief)).toEqual(["RESET"]);
      });

      it("reports a changed key as a delete and an insert, exactly", async () => {
        const shop = await start(`create table big (id bigint, part text, primary key (id, part));
        insert into big values (9007199254740992, 'a''b'), (9007199254740993, 'a''b');`);
        const changes = await overSse(shop.url, "subscription { bigChanges { kind nodeId row { id } } }");
        await shop.mutate(
          `updateBig(key: { id: "9007199254740993", part: "a'b" }, set: { id: "9007199254740995" })`,
        );
        const events = await changes.take(2);
        expect(events.map(brief)).toEqual(["DELETED 9007199254740993,a'b", "INSERTED 9007199254740995,a'b"]);
        expect(events[1].row).toEqual({ id: "9007199254740995" });
      });

      it("carries a row far larger than a notification, and resets for such a key", async () => {
        const shop = await start("create table word (id text primary key);");
        const changes = await overSse(shop.url, items());
        const name = "n".repeat(9000);
        await shop.update(1, `name: "${name}"`);
        expect((await changes.take())[0].row.name).toBe(name);
        const words = await overSse(shop.url, "subscription { wordChanges { kind } }");
        await shop.mutate(`createWord(input: { id: "${name}" })`);
        expect(await words.take()).toEqual([{ kind: engine.name === "postgres" ? "RESET" : "INSERTED" }]);
      });

      it("accounts for a cascade, a named statement and a hook's SQL", async () => {
        const shop = await start("", {
          statements: { restock: { sql: "update item set stock = 1 where id = 2" } },
          models: {
            Shelf: {
              validateSet: async ({ operation, query }) => {
                if (operation === "create") await query("update item set stock = 2 where id = 2");
              },
            },
          },
        });
        const changes = await overSse(shop.url, items());
        await shop.mutate("deleteShelf(key: { id: 2 })");
        expect(await heard(changes, shop.create)).toEqual([]);
        for (const [field, exact] of [
          ["deleteShelf(key: { id: 1 })", "DELETED 1"],
          ["restock", "UPDATED 2"],
          [`createShelf(input: { id: 3, label: "new" })`, "UPDATED 2"],
        ] as const) {
          await shop.mutate(field);
          expect(await heard(changes, shop.create)).toEqual([triggers ? exact : "RESET"]);
        }
      });

      it("accounts for the database's own triggers, without resetting a table that they only touch up", async () => {
        const audit = "insert into shelf select max(id) + 1, 'audit' from shelf";
        const shop = await start(
          engine.name === "sqlite"
            ? `create trigger touch after update of name on item begin
               update item set stock = stock + 1 where id = new.id; ${audit}; end;`
            : `create function touch() returns trigger language plpgsql as $$
               begin new.stock := new.stock + 1; ${audit}; return new; end $$;
             create trigger touch before update on item for each row execute function touch();`,
        );
        const inStock = await overSse(shop.url, items("{ stock: { gt: 0 } }"));
        const shelves = await overSse(shop.url, "subscription { shelfChanges { kind nodeId } }");
        await shop.update(2, `name: "touched"`);
        expect(await heard(inStock, (id) => shop.create(id, "stock: 1"))).toEqual(["UPDATED 2"]);
        const createShelf = (id: number) => shop.mutate(`createShelf(input: { id: ${id}, label: "last" })`);
        expect(await heard(shelves, createShelf)).toEqual([triggers ? "INSERTED 3" : "RESET"]);
      });

      it("tells subscribers to a view or a keyless table to fetch again", async () => {
        const shop = await start(
          "create view stocked as select * from item where stock > 0; create table note (body text);",
        );
        const view = await overSse(shop.url, "subscription { stockedChanges { kind } }");
        const notes = await overSse(shop.url, "subscription { noteChanges { kind nodeId row { body } } }");
        await shop.mutate(`createNote(input: { body: "hello" })`);
        expect(await notes.take()).toEqual([
          triggers && engine.name === "postgres"
            ? { kind: "RESET", nodeId: null, row: null }
            : { kind: "INSERTED", nodeId: null, row: { body: "hello" } },
        ]);
        expect(view.events).toEqual([]);
        await shop.update(2, "stock: 1");
        expect(await view.take()).toEqual([{ kind: "RESET" }]);
      });
    },
  );

  it("gives one net event for each row of a transaction, and a RESET for very many", async () => {
    const shop = await serveShop(engine);
    const changes = await overSse(shop.url, items());
    await shop.mutate(`applyEdits(edits: [
      { createItem: { id: 3, name: "a" } }, { updateItem: { key: { id: 3 }, set: { name: "b" } } },
      { createItem: { id: 4, name: "a" } }, { deleteItem: { key: { id: 4 } } },
      { deleteItem: { key: { id: 1 } } }, { createItem: { id: 1, name: "again" } }
    ])`);
    expect(await heard(changes, shop.create)).toEqual(["INSERTED 3", "UPDATED 1"]);
    const many = Array.from(
      { length: 501 },
      (_, index) => `{ createItem: { id: ${index + 10}, name: "x" } }`,
    );
    await shop.mutate(`applyEdits(edits: [${many.join()}])`);
    expect(await heard(changes, shop.create)).toEqual(["RESET"]);
  });
});
