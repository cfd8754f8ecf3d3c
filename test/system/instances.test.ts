import { get } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { secret, tokenFor } from "../access/fixture.js";
import { killCommands } from "../support/command.js";
import { type Daemon, killDaemons, patiently } from "./support/daemon.js";
import { hears, schema, startInstance } from "./support/instance.js";
import { startPooler, startPrimary } from "./support/servers.js";

let primary: Daemon;
let pooler: Daemon;

beforeAll(async () => {
  primary = await startPrimary(`${schema}
    insert into note values (1, 'one', 'pixels'), (2, 'two', null), (3, 'three', null);
    create table diary (id integer primary key, owner text, day date default '2024-02-29', span interval default '36 hours');
    insert into diary values (1, 'ann'), (2, 'bob');
    alter table diary enable row level security;
    create policy own on diary using (owner = current_setting('request.jwt.claims')::json ->> 'sub');
    create role member; grant all on diary to member;
    create view stalled as select 1 as one from pg_sleep(60);
    alter database postgres set datestyle = German;`);
  pooler = await startPooler(primary);
});
afterEach(killCommands);
afterAll(killDaemons);

/** On a connection of its own, so that it reaches the next worker. */
function download(url: URL): Promise<string> {
  return new Promise((resolve, reject) =>
    get(url, { agent: false }, (response) => resolve(text(response))).on("error", reject),
  );
}

const pathOf = (url: string) => new URL(url).pathname + new URL(url).search;

test("cursors, node ids and signed URLs outlive the instance that made them", async () => {
  const config = { database: primary.url, auth: { jwt: { secret } } };
  const [one, other] = await Promise.all([startInstance(config), startInstance(config)]);
  const init = { token: await tokenFor({ role: "member", sub: "ann" }) };
  const list = (after: string) =>
    `notes(first: 1, where: { id: { gt: 0 } } ${after}) { pageInfo { endCursor } nodes { nodeId body picture { url } } }`;
  const { notes } = await one.data(`{ ${list("")} }`, {}, init);
  await one.stop("SIGKILL");
  const [{ nodeId, picture }] = notes.nodes;
  const query = `{ ${list(`after: "${notes.pageInfo.endCursor}"`)} node(nodeId: "${nodeId}") { ... on Note { body } } }`;
  expect(await other.data(query, {}, init)).toMatchObject({
    notes: { nodes: [{ body: "two" }] },
    node: { body: "one" },
  });
  expect(await download(new URL(pathOf(picture.url), other.url))).toBe("pixels");
  expect(await download(new URL(new URL(picture.url).pathname, other.url))).toContain("UNAUTHENTICATED");
});

test("workers accept one another's signed URLs with no secret configured", async () => {
  const instance = await startInstance({ database: primary.url, roles: { anonymous: "*" } }, [
    "--workers",
    "2",
  ]);
  const url = new URL((await instance.data("{ note(id: 1) { picture { url } } }")).note.picture.url);
  expect(url.search).not.toBe("");
  for (let round = 0; round < 6; round++) expect(await download(url)).toBe("pixels");
});

test("events cross from one instance to another, in order, through PgBouncer", async () => {
  const config = { database: pooler.url, postgres: { listenUrl: primary.url } };
  const [one, other] = await Promise.all([startInstance(config), startInstance(config)]);
  const [near, far] = [one.subscribe(), other.subscribe()];
  await hears(near, other);
  await hears(far, one);
  for (const id of [10, 11, 12, 13]) {
    await (id % 2 ? one : other).data(`mutation { createNote(input: { id: ${id} }) { row { id } } }`);
  }
  await hears(near, other);
  await hears(far, one);
  for (const events of [near, far]) {
    const heard = events.filter(({ row }) => !row || row.id > 0).map(({ kind, row }) => `${kind} ${row?.id}`);
    expect(heard).toEqual(["INSERTED 10", "INSERTED 11", "INSERTED 12", "INSERTED 13"]);
  }
});

test("behind PgBouncer, no role or setting passes from one request to another", async () => {
  const instance = await startInstance({
    database: pooler.url,
    auth: { jwt: { secret } },
    postgres: { listenUrl: primary.url, rowSecurity: { allowedRoles: ["member"] } },
  });
  const clients = ["ann", "bob", "ann", "bob", "ann", "bob", "ann", "bob"].map(async (owner) => {
    const init = { token: await tokenFor({ role: "member", sub: owner }) };
    const row = { owner, day: "2024-02-29", span: "PT36H" };
    const edit = `mutation { updateDiary(key: { id: ${owner === "ann" ? 1 : 2} }, set: { span: "PT36H" }) { row { owner day span } } }`;
    for (let round = 0; round < 10; round++) {
      expect(await instance.data("{ diaries { nodes { owner day span } } }", {}, init)).toEqual({
        diaries: { nodes: [row] },
      });
      expect(await instance.data(edit, {}, init)).toEqual({ updateDiary: { row } });
    }
  });
  await Promise.all(clients);
  for (let session = 0; session < 3; session++) {
    expect(await pooler.query("select current_user as who, date '2024-02-29'::text as day")).toEqual([
      { who: "postgres", day: "29.02.2024" },
    ]);
  }
});

test("behind PgBouncer, a statement is stopped when its client leaves", async () => {
  const instance = await startInstance({ database: pooler.url, limits: { timeoutMs: 60_000 } });
  const sleepers = (count: number) =>
    vi.waitFor(async () => {
      expect(await primary.query("select from pg_stat_activity where wait_event = 'PgSleep'")).toHaveLength(
        count,
      );
    }, patiently);
  const client = new AbortController();
  const left = instance.request("{ stalleds { nodes { one } } }", {}, client).catch(() => undefined);
  await sleepers(1);
  client.abort();
  await Promise.all([left, sleepers(0)]);
});
