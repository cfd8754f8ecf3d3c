import { once } from "node:events";
import { request as httpRequest } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import middie from "@fastify/middie";
import express from "express";
import fastify from "fastify";
import { describe, expect, it, onTestFinished } from "vitest";
import WebSocket from "ws";
import { engines, sqlite } from "../support/engines.js";
import { overSocket, overSse, patience, run, socketClient } from "./clients.js";
import { brief, items, serveShop } from "./shop.js";

function connect(url: string, options = {}) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", options);
  socket.on("error", () => undefined);
  onTestFinished(() => socket.terminate());
  return socket;
}

/** A socket past the handshake, with the text of every later message. */
async function rawSocket(url: string) {
  const socket = connect(url);
  await once(socket, "open");
  socket.send('{"type":"connection_init"}');
  await once(socket, "message");
  const texts: string[] = [];
  socket.on("message", (data) => texts.push(String(data)));
  return { socket, texts };
}

describe.each(engines)("a WebSocket on $name", (engine) => {
  it("runs queries and mutations, and keeps long numbers both ways", async () => {
    const shop = await serveShop(engine, {}, "create table doc (id integer primary key, body json);");
    const { socket, texts } = await rawSocket(shop.url);
    const send = (id: string, query: string, variables = "{}") =>
      socket.send(
        `{"id":"${id}","type":"subscribe","payload":{"query":${JSON.stringify(query)},"variables":${variables}}}`,
      );
    send("a", "subscription { docChanges { row { body } } }");
    send(
      "b",
      "mutation ($body: JSON) { createDoc(input: { id: 1, body: $body }) { row { body } } }",
      '{"body":[9007199254740993]}',
    );
    await expect
      .poll(() => texts.toSorted(), patience)
      .toEqual([
        '{"id":"a","type":"next","payload":{"data":{"docChanges":{"row":{"body":[9007199254740993]}}}}}',
        '{"id":"b","type":"complete"}',
        '{"id":"b","type":"next","payload":{"data":{"createDoc":{"row":{"body":[9007199254740993]}}}}}',
      ]);
  });
});

describe("WebSockets", () => {
  it.each([
    [{ origin: "https://elsewhere.example" }, /cors\.origins/],
    [{ headers: { host: "elsewhere.example" } }, /allowedHosts/],
  ])("are refused for %j, as HTTP is", async (options, cure) => {
    const shop = await serveShop(sqlite, { cors: { origins: ["https://app.example"] } });
    const [, response] = await once(connect(shop.url, options), "unexpected-response");
    expect(response.statusCode).toBe(403);
    expect(JSON.stringify(await json(response))).toMatch(cure);
    await once(connect(shop.url, { origin: "https://app.example" }), "open");
  });

  it("leave a request that offers another upgrade to HTTP", async () => {
    const shop = await serveShop(sqlite);
    const headers = { connection: "upgrade", upgrade: "h2c", "content-type": "application/json" };
    const sent = httpRequest(shop.url, { method: "POST", headers }).end(
      '{"query":"{ item(id: 1) { name } }"}',
    );
    const [response] = await once(sent, "response");
    expect(await json(response)).toEqual({ data: { item: { name: "nail" } } });
  });

  it("keep to the limits", async () => {
    const shop = await serveShop(sqlite, {
      limits: { maxDepth: 3, maxPageSize: 5, maxSocketOperations: 2, maxBodyBytes: 2000 },
    });
    const client = socketClient(shop.url, undefined, { lazy: false, onNonLazyError: () => undefined });
    const exceeded = (limit: string) => [
      { message: expect.stringContaining(limit), extensions: { code: "LIMIT_EXCEEDED" } },
    ];
    expect(await run(client, "{ item(id: 1) { shelf { items { totalCount } } } }").end()).toMatchObject(
      exceeded("maxDepth"),
    );
    expect(await run(client, "{ items(first: 6) { nodes { id } } }").end()).toMatchObject(
      exceeded("maxPageSize"),
    );
    run(client, items());
    run(client, items());
    expect(await run(client, items()).end()).toMatchObject(exceeded("maxSocketOperations"));
    expect(await run(client, `{ __typename ${" ".repeat(2000)} }`).end()).toMatchObject([{ code: 1009 }]);
  });

  it("run only trusted documents, where those are set", async () => {
    const shop = await serveShop(sqlite, { trustedDocuments: { live: items() } });
    const client = socketClient(shop.url);
    expect(await run(client, "{ __typename }").end()).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
  });

  it.each(["{", "null", "7", '{"type":"next","id":"a","payload":{}}', '{"type":"subscribe"}'])(
    "are closed after the message %s, and the server goes on",
    async (message) => {
      const shop = await serveShop(sqlite);
      const { socket } = await rawSocket(shop.url);
      socket.send(message);
      expect((await once(socket, "close"))[0]).toBe(4400);
      expect(await run(socketClient(shop.url), "{ __typename }").take()).toEqual(["Query"]);
    },
  );

  it("serve a subscription of the user's own", async () => {
    const extend = (builder) =>
      builder.subscriptionField("count", (make) =>
        make.int({
          subscribe: async function* () {
            yield* [1, 2];
          },
          resolve: (value) => value,
        }),
      );
    const shop = await serveShop(sqlite, { extend });
    for (const subscribe of [overSocket, overSse]) {
      const counting = await subscribe(shop.url, "subscription { count }");
      expect(await counting.end()).toEqual([]);
      expect(counting.events).toEqual([1, 2]);
    }
  });

  it.each(["Express", "Fastify"])("attach to a server of %s", async (framework) => {
    const shop = await serveShop(sqlite);
    let server;
    if (framework === "Express") server = express().use("/api", shop.gateway.handler).listen(0, "127.0.0.1");
    else {
      const app = fastify();
      await app.register(middie);
      await app.use("/api", shop.gateway.handler).listen({ host: "127.0.0.1", port: 0 });
      server = app.server;
    }
    if (!server.listening) await once(server, "listening");
    onTestFinished(() => void server.close());
    shop.gateway.attach(server, "/api/graphql");
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/api/graphql`;
    const both = [await overSocket(url, items()), await overSse(url, items())];
    await shop.remove(1);
    for (const changes of both) expect((await changes.take()).map(brief)).toEqual(["DELETED 1"]);
    const [, response] = await once(connect(url.replace("/api", "/other")), "unexpected-response");
    expect(response.statusCode).toBe(404);
  });
});

describe("a client that stops reading", () => {
  const query = "subscription { itemChanges { kind row { name } } }";

  async function overSseText(url: string) {
    const headers = { accept: "text/event-stream", "content-type": "application/json" };
    const [response] = await once(
      httpRequest(url, { method: "POST", headers }).end(JSON.stringify({ query })),
      "response",
    );
    onTestFinished(() => response.destroy());
    const texts: string[] = [];
    response.on("data", (data) => texts.push(String(data)));
    return { socket: response, texts };
  }

  async function overSocketText(url: string) {
    const { socket, texts } = await rawSocket(url);
    socket.send(JSON.stringify({ id: "a", type: "subscribe", payload: { query } }));
    socket.send(JSON.stringify({ id: "b", type: "subscribe", payload: { query: "{ __typename }" } }));
    await once(socket, "message");
    return { socket, texts };
  }

  it.each([
    ["server-sent events", overSseText, {}],
    ["a WebSocket", overSocketText, {}],
    ["a WebSocket with plugins", overSocketText, { plugins: [{}] }],
  ])("gets a RESET in place of an endless queue, over %s", async (_name, open, config) => {
    const fill = `with recursive n (i) as (select 10 union all select i + 1 from n where i < 409)
      insert into item (id, name) select i, hex(zeroblob(10000)) from n`;
    const shop = await serveShop(sqlite, config, fill);
    const { socket, texts } = await open(shop.url);
    socket.pause();
    const quick = await overSse(shop.url, "subscription { itemChanges { kind } }");
    for (let stock = 0; stock < 6; stock++) {
      await shop.mutate(`updateItemWhere(where: { id: { gte: 10 } }, set: { stock: ${stock} }, atMost: 400)`);
      await quick.take(400);
    }
    socket.resume();
    await expect
      .poll(() => texts.some((text, index) => (text + (texts[index + 1] ?? "")).includes("RESET")), {
        ...patience,
        interval: 200,
      })
      .toBe(true);
  });
});
