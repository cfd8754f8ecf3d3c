import pg from "pg";
import { describe, expect, it, onTestFinished } from "vitest";
import { Hub } from "../../src/changes/hub.js";
import { folderWith, runCommand } from "../support/command.js";
import { engines, postgres } from "../support/engines.js";
import { serveDatabase } from "../support/gateway.js";
import { gate } from "../support/time.js";
import { overSse, patience } from "./clients.js";
import { brief, editsOn, heard, items, serveShop, watchServed } from "./shop.js";

async function twoInstances(config = {}) {
  const first = await serveShop(postgres, config);
  const served = await serveDatabase(first.database, config);
  onTestFinished(served.close);
  return [first, { ...served, ...editsOn(served) }] as const;
}

/** What is sent on the channel, as any database user could hear it. */
async function overhear(database) {
  const client = new pg.Client(database.url);
  const payloads: string[] = [];
  client.on("notification", ({ payload = "" }) => payloads.push(payload));
  await client.connect();
  await client.query("listen rowgate_v1");
  onTestFinished(() => client.end());
  return async () => {
    await client.query("notify rowgate_v1, 'mark'");
    return payloads.splice(0).filter((payload) => payload.startsWith("{"));
  };
}

describe("several instances on PostgreSQL", () => {
  it.each([false, true])("give each other's edits once, with watch triggers: %s", async (triggers) => {
    const [first, second] = await twoInstances();
    if (triggers) await watchServed(first);
    await second.gateway.reload();
    const both = [
      await overSse(first.url, items()),
      await overSse(second.url, items("{ stock: { gt: 0 } }")),
    ];
    // One edit at a time, since a filter passes over a change that a later one has overtaken.
    for (const [edit, event] of [
      [() => second.update(1, "stock: 6"), "UPDATED 1"],
      [() => first.update(1, `name: "brass"`), "UPDATED 1"],
      [() => first.remove(1), "DELETED 1"],
      [() => second.create(3, "stock: 1"), "INSERTED 3"],
    ] as const) {
      await edit();
      for (const changes of both) expect((await changes.take()).map(brief)).toEqual([event]);
    }
  });

  it("announce nothing while nobody subscribes, and never a value beyond the key", async () => {
    const [first, second] = await twoInstances();
    const sent = await overhear(first.database);
    const announced = async () => {
      await first.update(1, `name: "private"`);
      return sent();
    };
    expect(await announced()).toEqual([]);
    const changes = await overSse(second.url, items());
    const payloads = await announced();
    expect(payloads).toHaveLength(1);
    expect(payloads.join()).not.toContain("private");
    expect(await heard(changes, first.create)).toEqual(["UPDATED 1"]);
    changes.stop();
    await expect.poll(announced, { ...patience, interval: 200 }).toEqual([]);
  });

  it("send a RESET after the listening connection was lost, and go on", async () => {
    const [first, second] = await twoInstances();
    const changes = await overSse(second.url, items("{ stock: { gt: 0 } }"));
    await first.database.query(`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and application_name = 'rowgate-listen'`);
    expect((await changes.take()).map(brief)).toEqual(["RESET"]);
    await first.remove(1);
    expect(await heard(changes, (id) => first.create(id, "stock: 1"))).toEqual(["DELETED 1"]);
  });

  it("pass over notifications that are not changes", async () => {
    const shop = await serveShop(postgres);
    const changes = await overSse(shop.url, items());
    for (const payload of ["{", "null", '{"table":7}', '{"table":{"schema":"public","name":"none"}}']) {
      await shop.database.query("select pg_notify('rowgate_v1', $1)", [payload]);
    }
    expect(await heard(changes, shop.create)).toEqual([]);
  });

  it("hear of a command's writes", async () => {
    const shop = await serveShop(postgres);
    const changes = await overSse(shop.url, items());
    const cwd = folderWith({ "items.csv": "id,name\n7,washer\n" });
    expect(await runCommand(["import", shop.database.url, "Item", "items.csv"], { cwd })).toMatchObject({
      status: 0,
    });
    expect(await heard(changes, shop.create)).toEqual(["RESET"]);
  });

  it("hear of their own writes when listenUrl leads nowhere", async () => {
    const { url } = await postgres.createDatabase("");
    const shop = await serveShop(postgres, { postgres: { listenUrl: `${url}_absent` } });
    const changes = await overSse(shop.url, items());
    await shop.remove(1);
    expect(await heard(changes, shop.create)).toEqual(["DELETED 1"]);
  });
});

describe.each(engines)("a first subscriber on $name", (engine) => {
  it("gets a RESET for a write that began before it and outlasts its wait", async () => {
    const { followTimeoutMs } = Hub;
    Hub.followTimeoutMs = 1;
    onTestFinished(() => void (Hub.followTimeoutMs = followTimeoutMs));
    const [entered, released] = [gate(), gate()];
    const validateSet = () => (entered.pass(), released.passed);
    const writer = await serveShop(engine, { models: { Item: { validateSet } } });
    const reader = engine.name === "postgres" ? await serveDatabase(writer.database) : writer;
    onTestFinished(() => reader.gateway.close());
    const writing = writer.update(1, "stock: 9");
    await entered.passed;
    const changes = await overSse(reader.url, items());
    released.pass();
    await writing;
    expect((await changes.take()).map(brief)).toEqual(["RESET"]);
  });
});
