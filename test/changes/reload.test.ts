import { describe, expect, it } from "vitest";
import { folderWith, startServer } from "../support/command.js";
import { engines } from "../support/engines.js";
import { overSse, patience, transports } from "./clients.js";
import { brief, items, script, serveShop } from "./shop.js";

describe.each(engines)("a migration on $name", (engine) => {
  it("is followed by itself, and no request fails meanwhile", async () => {
    const shop = await serveShop(engine);
    let migrated = false;
    const reading = (async () => {
      while (!migrated)
        expect(await shop.data("{ item(id: 1) { name } }")).toEqual({ item: { name: "nail" } });
    })();
    await shop.database.exec(
      "alter table item add column size integer default 4; create table bin (id integer primary key)",
    );
    await expect
      .poll(async () => (await shop.request("{ item(id: 1) { size } bins { totalCount } }")).data, patience)
      .toEqual({ item: { size: 4 }, bins: { totalCount: 0 } });
    migrated = true;
    await reading;
    expect(shop.gateway.schema.getType("Bin")).toBeDefined();
  });

  it("changes nothing if the schema is the same", async () => {
    const shop = await serveShop(engine);
    const { schema } = shop.gateway;
    expect(await shop.gateway.reload()).toBe(true);
    expect(shop.gateway.schema).toBe(schema);
  });

  it.each(transports)(
    "resets subscriptions over $transport, and ends those that no longer fit",
    async ({ subscribe }) => {
      const shop = await serveShop(engine);
      const fitting = await subscribe(
        shop.url,
        `subscription { itemChanges(where: { id: { lt: 9 } }) { kind row { name } } }`,
      );
      const broken = await overSse(shop.url, items());
      await shop.database.exec("alter table item drop column stock");
      await shop.gateway.reload();
      expect((await fitting.take()).map(brief)).toEqual(["RESET"]);
      await shop.update(1, `name: "after"`);
      expect(await fitting.take()).toEqual([{ kind: "UPDATED", row: { name: "after" } }]);
      expect(await broken.end()).toMatchObject([
        { message: expect.stringMatching(/schema changed.*"stock"/), extensions: { code: "BAD_INPUT" } },
      ]);
    },
  );

  it("that the configuration does not fit is logged on SIGHUP, and the old schema is kept", async () => {
    const database = await engine.createDatabase(script);
    const cwd = folderWith({
      "rowgate.config.mjs": `export default { models: { Item: { columns: { stock: { title: "Left" } } } } };`,
    });
    const server = await startServer(["serve", database.url], { cwd });
    try {
      await database.exec("alter table item rename column stock to amount");
      server.child.kill("SIGHUP");
      await expect.poll(() => server.output.stderr, patience).toMatch(/old one is still served.*stock/);
      expect(await server.request("{ item(id: 1) { name } }")).toEqual({ data: { item: { name: "nail" } } });
      await database.exec("alter table item add column stock integer");
      server.child.kill("SIGHUP");
      await expect
        .poll(async () => (await server.request("{ item(id: 1) { amount } }")).data, patience)
        .toEqual({ item: { amount: 5 } });
    } finally {
      expect((await server.stop()).status).toBe(0);
    }
  });
});
