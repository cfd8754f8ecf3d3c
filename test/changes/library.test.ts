import fc from "fast-check";
import { parse, subscribe } from "graphql";
import { describe, expect, it } from "vitest";
import { arrayModel } from "../../src/index.js";
import { engines } from "../support/engines.js";
import { overSse, patience } from "./clients.js";
import { brief, items, serveShop, watchServed } from "./shop.js";

const next = async (stream) => (await stream.next()).value;

describe.each(engines)("changes in the library on $name", (engine) => {
  it("gives the same events, and ends with the gateway", async () => {
    const shop = await serveShop(engine);
    const stream = await shop.gateway.changes("Item", { where: { stock: { gt: 0 } } });
    await shop.update(2, "stock: 3");
    const { nodeId } = (await shop.data("{ item(id: 2) { nodeId } }")).item;
    expect(await next(stream)).toEqual({
      kind: "UPDATED",
      nodeId,
      row: { id: 2, name: "screw", stock: 3, shelfId: null },
    });
    await shop.update(2, "stock: 0");
    expect(await next(stream)).toEqual({ kind: "LEFT", nodeId, row: null });
    await expect(shop.gateway.changes("Itme")).rejects.toThrow(/Item/);
    await expect(shop.gateway.changes("Item", { where: { stok: {} } })).rejects.toThrow(/stock/);
    const waiting = stream.next();
    await shop.gateway.close();
    expect((await waiting).done).toBe(true);
  });

  it("turns what changed while frozen into one RESET, and nothing into nothing", async () => {
    const shop = await serveShop(engine);
    const stream = await shop.gateway.changes("Item");
    stream.freeze();
    await stream.thaw();
    await shop.create(3);
    expect(brief(await next(stream))).toBe("INSERTED 3");
    stream.freeze();
    stream.freeze();
    await shop.create(4);
    await stream.thaw();
    await shop.remove(3);
    await stream.thaw();
    await shop.create(5);
    expect([await next(stream), await next(stream)].map(brief)).toEqual(["RESET", "INSERTED 5"]);
  });

  it("gives a reader that falls far behind a RESET in place of what waited", async () => {
    const shop = await serveShop(engine);
    const [stream, quick] = [await shop.gateway.changes("Item"), await overSse(shop.url, items())];
    for (const first of [1000, 2000, 3000]) {
      const edits = Array.from(
        { length: 400 },
        (_, index) => `{ createItem: { id: ${first + index}, name: "x" } }`,
      );
      await shop.mutate(`applyEdits(edits: [${edits.join()}])`);
      expect((await quick.take(400)).every(({ kind }) => kind === "INSERTED")).toBe(true);
    }
    expect([await next(stream), await next(stream)].map(brief)).toEqual(["RESET", "INSERTED 3201"]);
  });

  it("serves gateway.schema to another executor", async () => {
    const shop = await serveShop(engine);
    const results: any = await subscribe({ schema: shop.gateway.schema, document: parse(items()) });
    await shop.update(1, "stock: 1");
    expect((await next(results)).data.itemChanges.row).toEqual({ id: 1, name: "nail", stock: 1 });
    await results.return();
  });

  it("reports the edits to a model that is not in the database", async () => {
    const memo = arrayModel([{ id: 1, text: "a" }], { key: ["id"] });
    const shop = await serveShop(engine, { sources: { memo } });
    const changes = await overSse(
      shop.url,
      `subscription { memoChanges(where: { text: { ne: "z" } }) { kind row { text } } }`,
    );
    await shop.mutate(`updateMemo(key: { id: 1 }, set: { text: "b" })`);
    expect(await changes.take()).toEqual([{ kind: "UPDATED", row: { text: "b" } }]);
    await shop.mutate(`deleteMemo(key: { id: 1 })`);
    expect(await changes.take()).toEqual([{ kind: "DELETED", row: null }]);
  });

  it.each([false, true])(
    "keeps a client's copy right, whatever it fetches when, with triggers: %s",
    async (triggers) => {
      const shop = await serveShop(engine, { sqlite: { journalMode: "wal", synchronous: "off" } });
      if (triggers) await watchServed(shop);
      const stream = await shop.gateway.changes("Item", { where: { stock: { gt: 1 } } });
      let copy = new Map<string, number>();
      let turn = Promise.resolve();
      const fetchAll = async () => {
        const { nodes } = (
          await shop.data("{ items(where: { stock: { gt: 1 } }) { nodes { nodeId stock } } }")
        ).items;
        copy = new Map(nodes.map(({ nodeId, stock }) => [nodeId, stock]));
      };
      await fetchAll();
      void (async () => {
        for await (const { kind, nodeId, row } of stream) {
          await (turn = turn.then(async () => {
            if (kind === "RESET") await fetchAll();
            else if (row) copy.set(nodeId ?? "", row.stock);
            else if (kind === "DELETED" || kind === "LEFT") copy.delete(nodeId ?? "");
          }));
        }
      })();
      const step = fc.record({
        id: fc.integer({ min: 1, max: 3 }),
        stock: fc.integer({ min: -2, max: 4 }),
        fetch: fc.boolean(),
      });
      const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 12 }), async (steps) => {
        await Promise.all(
          steps.map(async ({ id, stock, fetch }) => {
            const field =
              stock < 0
                ? `deleteItem(key: { id: ${id} })`
                : `upsertItem(input: { id: ${id}, name: "x", stock: ${stock} })`;
            await shop.gateway.execute(`mutation { ${field} { errors { code } } }`);
            if (fetch) turn = turn.then(fetchAll);
          }),
        );
        await turn;
        const rows = await shop.database.query("select id, stock from item where stock > 1");
        const expected = rows.map(({ id, stock }) => `${id} ${stock}`).toSorted();
        const held = () =>
          [...copy]
            .map(([nodeId, kind]) => brief({ kind, nodeId }).split(" ").reverse().join(" "))
            .toSorted();
        await expect.poll(held, patience).toEqual(expected);
      });
      await fc.assert(property, { seed: 9, numRuns: 30, endOnFailure: true });
      stream.close();
      await turn;
    },
  );
});
