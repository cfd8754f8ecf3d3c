import { GraphQLError } from "graphql";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import WebSocket from "ws";
import { execute } from "../../src/gateway/execute.js";
import { openBackend } from "../../src/gateway/open-backend.js";
import { buildSchema } from "../../src/graphql/build-schema.js";
import { gauge, overSocket, overSse, run, socketClient } from "../changes/clients.js";
import { brief, items, serveShop } from "../changes/shop.js";
import { openShop, script } from "../edits/shop.js";
import { engines, sqlite } from "../support/engines.js";
import { transportsOf } from "../support/transports.js";

const withDocument = `
  create table doc (id integer primary key, body json);
  insert into doc values (1, '{\n  "lines": [1,\r\n 2]\n}');
`;

function extend(builder) {
  builder.objectField("Album", "label", (t) => t.string({ resolve: (album) => `${album.title}!` }));
  builder.queryField("teapot", (t) =>
    t.int({
      nullable: true,
      resolve() {
        throw new GraphQLError("No coffee", { extensions: { code: "TEAPOT", http: { status: 200 } } });
      },
    }),
  );
}

const failure = (code: string) => ({ errors: [{ extensions: { code } }] });

/** Each operation, its variables, and what its result must hold. None changes a row. */
const operations: [string, object | undefined, object][] = [
  ["{ album(albumId: 1) { price } }", undefined, { data: { album: { price: "10.00" } } }],
  ["{ album(albumId: 1) { label } }", undefined, { data: { album: { label: "First!" } } }],
  ["{ doc(id: 1) { body } }", undefined, { data: { doc: { body: { lines: [1, 2] } } } }],
  ["{ teapot }", undefined, { data: { teapot: null }, ...failure("TEAPOT") }],
  ["{ albums(first: -1) { nodes { title } } }", undefined, { data: null, ...failure("BAD_INPUT") }],
  ["query ($id: Int!) { album(albumId: $id) { title } }", { id: "x" }, failure("BAD_INPUT")],
  ["{ nothing }", undefined, failure("BAD_INPUT")],
  ["{", undefined, failure("BAD_INPUT")],
  [`mutation { createArtist(input: { name: "Ash" }) { row { name } } }`, undefined, failure("UNIQUE")],
  [
    `mutation { updateArtist(key: { artistId: 1 }, set: { name: "Ash" }) { row { name } } }`,
    undefined,
    { data: { updateArtist: { row: { name: "Ash" } } } },
  ],
];

describe.each(engines)("the transports on $name", (engine) => {
  it("give one answer, with and without a plugin", async () => {
    const shops = await Promise.all(
      [[], [{}]].map((plugins) => openShop(engine, { extend, plugins }, withDocument)),
    );
    const routes = shops.flatMap((shop, plugins) =>
      Object.entries(transportsOf(shop)).map(([name, send]) => ({
        name: `${name}, ${plugins} plugins`,
        send,
      })),
    );
    for (const [query, variables, expected] of operations) {
      const first = await routes[0].send(query, variables);
      expect(first, query).toMatchObject(expected);
      for (const { name, send } of routes)
        expect(await send(query, variables), `${name}: ${query}`).toEqual(first);
    }
  });
});

describe.each([{ plugins: [] }, { plugins: [{}] }])("HTTP with $plugins.length plugins", ({ plugins }) => {
  it("sends a subscription as server-sent events or not at all", async () => {
    const shop = await serveShop(sqlite, { plugins });
    const answers = [];
    for (const accept of [
      "*/*",
      "multipart/mixed, text/event-stream",
      "multipart/mixed",
      "application/json",
    ]) {
      const response = await shop.post(JSON.stringify({ query: items() }), { headers: { accept } });
      answers.push(response.ok ? response.headers.get("content-type") : response.status);
      await response.body?.cancel();
    }
    expect(answers).toEqual(["text/event-stream", "text/event-stream", 406, 406]);
    await expect.poll(() => gauge(shop.url, "rowgate_subscriptions")).toBe(0);
  });

  it("refuses a mutation by GET, and counts the error once", async () => {
    const shop = await openShop(sqlite, { plugins });
    const query = "mutation { deleteAlbum(key: { albumId: 3 }) { deletedNodeId } }";
    const response = await fetch(`${shop.url}?${new URLSearchParams({ query })}`);
    expect([response.status, response.headers.get("allow")]).toEqual([405, "POST"]);
    expect(await shop.column("select album_id from album")).toHaveLength(3);
    expect(await gauge(shop.url, 'rowgate_errors_total{code="BAD_REQUEST"}')).toBe(1);
  });

  it("gives extend resolvers the request's headers, as a WebSocket does", async () => {
    const shop = await openShop(sqlite, {
      plugins,
      extend: (builder) =>
        builder.queryField("key", (t) =>
          t.string({ resolve: (_root, _given, { request }) => request.headers.get("x-key") }),
        ),
    });
    expect(await shop.data("{ key }", {}, { headers: { "x-key": "a" } })).toEqual({ key: "a" });
    expect(await run(socketWithKey(shop.url, "b"), "{ key }").take()).toEqual(["b"]);
  });
});

function socketWithKey(url: string, key: string) {
  class WithKey extends WebSocket {
    constructor(address, protocols) {
      super(address, protocols, { headers: { "x-key": key } });
    }
  }
  return socketClient(url, undefined, { webSocketImpl: WithKey });
}

describe("a WebSocket with plugins", () => {
  const isBad = (request) => request.headers.get("x-key") !== "good";
  const refusal = () => new GraphQLError("Bad key", { extensions: { code: "KEY" } });
  const refuseIfBad = (request) => {
    if (isBad(request)) throw refusal();
  };
  const stop = ({ args, setResultAndStopExecution }) =>
    isBad(args.contextValue.request) ? setResultAndStopExecution({ errors: [refusal()] }) : undefined;

  it.each([
    [
      "onRequest",
      "UNAUTHENTICATED",
      {
        onRequest: ({ request, endResponse }) =>
          isBad(request) ? endResponse(new Response("Go away", { status: 401 })) : undefined,
      },
    ],
    ["onRequestParse", "KEY", { onRequestParse: ({ request }) => refuseIfBad(request) }],
    ["onParams", "KEY", { onParams: ({ request }) => refuseIfBad(request) }],
    [
      "onValidate",
      "KEY",
      {
        onValidate: ({ context, setResult }) => (isBad(context.request) ? setResult([refusal()]) : undefined),
      },
    ],
    ["onContextBuilding", "KEY", { onContextBuilding: ({ context }) => refuseIfBad(context.request) }],
    ["onExecute and onSubscribe", "KEY", { onExecute: stop, onSubscribe: stop }],
    [
      "onResponse",
      "FORBIDDEN",
      {
        onResponse: ({ request, setResponse }) =>
          isBad(request) ? setResponse(new Response(null, { status: 403 })) : undefined,
      },
    ],
  ])("is guarded by %s", async (_hook, code, plugin) => {
    const shop = await serveShop(sqlite, { plugins: [plugin] });
    const bad = socketWithKey(shop.url, "bad");
    for (const query of ["{ item(id: 1) { name } }", items()]) {
      const refused = run(bad, query);
      expect(await refused.end()).toMatchObject([{ extensions: { code } }]);
      expect(refused.events).toEqual([]);
    }
    expect(await gauge(shop.url, "rowgate_subscriptions")).toBe(0);

    const good = socketWithKey(shop.url, "good");
    const changes = run(good, items());
    await run(good, "mutation { deleteItem(key: { id: 1 }) { deletedNodeId } }").end();
    expect((await changes.take()).map(brief)).toEqual(["DELETED 1"]);
  });

  it("hides what a plugin throws, and runs nothing", async () => {
    const onExecute = () => Promise.reject(new Error("secret"));
    const shop = await openShop(sqlite, { plugins: [{ onExecute }] });
    const errors = await run(
      socketClient(shop.url),
      "mutation { deleteAlbum(key: { albumId: 3 }) { deletedNodeId } }",
    ).end();
    expect(errors).toMatchObject([{ extensions: { code: "INTERNAL" } }]);
    expect(JSON.stringify(errors)).not.toContain("secret");
    expect(await shop.column("select album_id from album")).toHaveLength(3);
  });

  it("makes each subscriber's result in that subscriber's context", async () => {
    let subscribers = 0;
    const shop = await serveShop(sqlite, {
      plugins: [{ onSubscribe: ({ extendContext }) => extendContext({ number: ++subscribers }) }],
      extend: (builder) =>
        builder.objectField("Item", "reader", (t) =>
          t.int({ resolve: (_item, _given, { number }) => number }),
        ),
    });
    const query = "subscription { itemChanges { row { reader } } }";
    const all = [];
    for (const subscribe of [overSocket, overSocket, overSse]) all.push(await subscribe(shop.url, query));
    await shop.mutate("updateItem(key: { id: 1 }, set: { stock: 77 })");
    const readers = await Promise.all(all.map(async (changes) => (await changes.take())[0].row.reader));
    expect(readers).toEqual([1, 2, 3]);
  });

  it("frees a subscription that the client stops, and one whose socket closes", async () => {
    const shop = await serveShop(sqlite, { plugins: [{}], limits: { maxSocketOperations: 2 } });
    const client = socketClient(shop.url, undefined, { lazy: false, onNonLazyError: () => undefined });
    const subscriptions = () => expect.poll(() => gauge(shop.url, "rowgate_subscriptions"));
    for (let round = 0; round < 3; round++) {
      const changes = run(client, items());
      await subscriptions().toBe(1);
      changes.stop();
      await subscriptions().toBe(0);
    }
    run(client, items());
    await subscriptions().toBe(1);
    client.terminate();
    await client.dispose();
    await subscriptions().toBe(0);
  });

  it("leaves gateway.execute to the program, so that a plugin can call it", async () => {
    const found = [];
    const onExecute = async () => void found.push(await shop.gateway.execute("{ albums { totalCount } }"));
    const shop = await openShop(sqlite, { plugins: [{ onExecute }] });
    await run(socketClient(shop.url), "{ __typename }").end();
    expect(found).toEqual([{ data: { albums: { totalCount: 3 } } }]);
  });
});

describe.each(engines)("the direct lane on $name", (engine) => {
  async function open() {
    const database = await engine.createDatabase(script);
    const logged = [];
    const logger = pino({ level: "error" }, { write: (line) => void logged.push(JSON.parse(line).msg) });
    const backend = await openBackend({ database: database.url, extend }, logger);
    onTestFinished(() => backend.close());
    return { database, backend, logged };
  }

  it("logs an unexpected error, and the executor answers without writing again", async () => {
    const { database, backend, logged } = await open();
    // A fault is planted in one field's getter, which the direct lane is the first to call.
    const get = vi
      .fn(() => "mended")
      .mockImplementationOnce(() => {
        throw new TypeError("planted");
      });
    const { name } = (buildSchema(backend, backend.viewOf()).getType("Track") as any).getFields();
    name.extensions = { plan: () => ({ get }) };
    const query = `mutation { createTrack(input: { albumId: 1, name: "x" }) { row { name } } }`;
    expect(await execute(backend, { query })).toEqual({ data: { createTrack: { row: { name: "mended" } } } });
    expect(logged).toEqual([expect.stringContaining("The direct lane failed")]);
    expect(await database.query("select name from track")).toEqual([{ name: "x" }]);
  });

  it("logs nothing when it declines", async () => {
    const { database, backend, logged } = await open();
    for (const [query, variables] of operations) await execute(backend, { query, variables } as never);
    const query = `mutation { createAlbum(input: { title: "New", artistId: 1 }) { row { label } } }`;
    expect(await execute(backend, { query })).toEqual({ data: { createAlbum: { row: { label: "New!" } } } });
    expect(await database.query("select title from album where title = 'New'")).toHaveLength(1);
    expect(logged).toEqual([]);
  });
});
