// What needs TLS or several servers is compared with psql in test/system/connecting.test.ts.
import { userInfo } from "node:os";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { isPostgresAddress } from "../../../src/config/database-address.js";
import { openBackend } from "../../../src/gateway/open-backend.js";
import type { GatewayConfig } from "../../../src/index.js";
import { defaultSocketFolder, readSettings } from "../../../src/providers/postgres/connections/settings.js";
import { createLogger } from "../../../src/server/create-logger.js";
import { postgres, type TestDatabase } from "../../support/engines.js";
import { serveDatabase } from "../../support/gateway.js";

describe("settings", () => {
  const places = (text: string, environment = {}) =>
    readSettings(text, environment).servers.map(({ address, port }) => `${address} ${port}`);

  test("what is left out has libpq's default, and no host is the socket and then localhost", () => {
    const { username } = userInfo();
    const defaults = { user: username, database: username, sessionKind: "any", tls: { mode: "prefer" } };
    expect(readSettings("postgres://", {})).toMatchObject(defaults);
    expect(places("postgres://:5433/shop")).toEqual([`${defaultSocketFolder} 5433`, "localhost 5433"]);
    expect(readSettings("postgres://", { HOME: "/home/ann" })).toMatchObject({
      passwordFile: "/home/ann/.pgpass",
      tls: { roots: { path: "/home/ann/.postgresql/root.crt" } },
    });
  });

  test.each([
    ["postgres://a", ["a 6000"]],
    ["postgres://a:1,b,[::1]:3/shop", ["a 1", "b 5432", "::1 3"]],
    ["postgres://a,b?port=7", ["a 7", "b 7"]],
    ["postgres://%2Frun%2Fpg/shop", ["/run/pg 6000"]],
    ["postgres://a:1?user=ann@example", ["a 1"]],
    ["postgres:///shop", ["from-environment 6000"]],
    ["host=a,b hostaddr=10.0.0.1, port=1,2", ["10.0.0.1 1", "b 2"]],
  ])("%s names its servers", (text, expected) => {
    expect(places(text, { PGHOST: "from-environment", PGPORT: "6000" })).toEqual(expected);
  });

  test.each(["a?b=c", "a#b", "a@b", "a:b", "a+b", "100%", "a b", "é"])(
    "the password %s needs no encoding",
    (password) => {
      for (const spelt of [password, encodeURIComponent(password)]) {
        const settings = readSettings(`postgres://ann:${spelt}@a/shop?connect_timeout=3`, {});
        expect(settings).toMatchObject({ user: "ann", password, database: "shop", connectTimeoutMs: 3000 });
      }
    },
  );

  test.each([
    "postgres://ann:hunter2/x@a/shop",
    "postgres://ann:hunter2@[::1/shop",
    "postgres://ann:hunter2@a:70000/shop",
    "postgres://ann:hunter2%00@a/shop",
    "postgres://a/shop?sslmode=require?password=hunter2",
    "host=a password='hunter2",
    "host=a password=my hunter2",
  ])("%s is refused without its password", (text) => {
    expect(() => readSettings(text, {})).toThrow(/^(?!.*hunter2).*(is not valid|must be one of)/);
  });

  test("each parameter without an effect gets a warning that leaves out its value", () => {
    const query =
      "sslmod=hunter2&connection_limit=1&tcp_user_timeout=1&client_encoding=LATIN1&__proto__=1&gssencmode=disable";
    expect(readSettings(`postgres://a?${query}`, {}).warnings).toEqual([
      expect.stringMatching(/"sslmod" has no effect in Rowgate. Did you mean "sslmode"\?$/),
      expect.stringMatching(/"connection_limit".*postgres.pool.max/),
      expect.stringContaining("tcp_user_timeout"),
      expect.stringContaining("__proto__"),
      expect.stringContaining("client_encoding"),
    ]);
  });

  test("keywords name PostgreSQL, and a path with = in it is still a file", () => {
    const texts = [
      "dbname=shop",
      "sslmode=require host=a",
      "year=2020/shop.db",
      "./host=a.db",
      "my host=a.db",
    ];
    expect(texts.filter(isPostgresAddress)).toEqual(texts.slice(0, 2));
  });
});

describe("on a server", () => {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await postgres.createDatabase(`create schema app;
      create table app.item (id integer primary key);
      create view app.slow as select pg_sleep(600)::text as never;
      create view app.backend as select pg_backend_pid() as id;
      create schema other;
      create table other.thing (id integer primary key);
      create extension pg_buffercache;`);
  });
  afterAll(() => database.drop());

  async function open(url: string, config: GatewayConfig = {}) {
    let log = "";
    const logger = createLogger("warn", { write: (line) => (log += line) });
    const backend = await openBackend({ database: url, ...config }, logger);
    await backend.close();
    return { models: [...backend.catalog.models.keys()], log };
  }

  test("dbname overrides the path", async () => {
    const url = `${inject("postgresUrl")}?dbname=${new URL(database.url).pathname.slice(1)}`;
    expect((await open(url, { schemas: ["other"] })).models).toEqual(["Thing"]);
  });

  test("schema is served if nothing else would be, and otherwise gets a warning", async () => {
    const url = `${database.url}?schema=other`;
    const warning = expect.stringContaining("--schema other");
    const noWarning = expect.not.stringContaining("--schema");
    const names = { thing: "Object_" };
    expect(await open(url)).toEqual({ models: ["Thing"], log: noWarning });
    expect((await open(url, { names })).models).toEqual(["Object_"]);
    expect(await open(url, { schemas: ["other"] })).toEqual({ models: ["Thing"], log: noWarning });
    expect(await open(url, { schemas: ["app"] })).toEqual({
      models: expect.arrayContaining(["Item"]),
      log: warning,
    });
    await expect(open(`${url}s`)).rejects.toThrow('no schema "others". Did you mean "other"?');

    await database.exec("create table note (id integer primary key)");
    onTestFinished(() => database.exec("drop table note"));
    expect(await open(url)).toEqual({ models: expect.arrayContaining(["Note"]), log: warning });
    expect((await open(`${database.url}?schema=public`)).log).toEqual(noWarning);
  });

  test("query_timeout stops a slow statement, and leaves a healthy connection alone", async () => {
    const url = `${database.url}?schema=app&query_timeout=500`;
    const served = await serveDatabase({ url });
    onTestFinished(served.close);
    const running =
      "select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";
    const before = await served.data("{ backends { nodes { id } } }");
    // By the time that another gateway's slow statement is stopped, the healthy one's time is up too.
    const other = await serveDatabase({ url }, { limits: { timeoutMs: 60_000 } });
    onTestFinished(other.close);
    expect((await other.request("{ slows { nodes { never } } }")).errors).toMatchObject([
      { message: expect.stringContaining("query_timeout is 500"), extensions: { code: "TIMEOUT" } },
    ]);
    expect(await database.query(running)).toEqual([]);
    const [{ id }] = before.backends.nodes;
    expect(await database.query("select from pg_stat_activity where pid = $1", [id])).toHaveLength(1);
  });
});
