import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import type { PostgresConfig } from "../../src/config/config.js";
import { Connection } from "../../src/providers/postgres/connections/connection.js";
import { Connector } from "../../src/providers/postgres/connections/connector.js";
import { committedPosition } from "../../src/providers/postgres/replicas/log-position.js";
import { secret, tokenFor } from "../access/fixture.js";
import { killCommands } from "../support/command.js";
import { type Daemon, killDaemons, patiently } from "./support/daemon.js";
import { type Instance, schema, startInstance } from "./support/instance.js";
import { startPrimary, startReplica } from "./support/servers.js";

let primary: Daemon;
let replica: Daemon;
let lastId = 0;

beforeAll(async () => {
  primary = await startPrimary(`${schema}
    create view stalled as select current_setting('port')::integer as port, (select count(*) from note) as notes
      from pg_sleep(case when pg_is_in_recovery() then 60 else 0 end);
    create unlogged table scrap (id integer primary key); insert into scrap values (1);
    create table diary (id integer primary key, owner text); insert into diary values (1, 'ann'), (2, 'bob');
    alter table diary enable row level security;
    create policy own on diary using (owner = current_setting('request.jwt.claims')::json ->> 'sub');
    create role member; grant select on diary, answerer to member;
    create role app login in role member; create role hasty login; alter role hasty set synchronous_commit = off;
    grant all on all tables in schema public to app, hasty;`);
  replica = await startReplica(primary, ["max_standby_streaming_delay=100ms"]);
});
afterEach(killCommands);
afterAll(killDaemons);

/** As a user with no special rights, and with a password that no log may show. */
const as = (user: string, { url }: { url: string }) => url.replace("postgres@", `${user}:hunter2@`);

async function serve(postgres: PostgresConfig = {}, user = "app") {
  const instance = await startInstance({
    database: as(user, primary),
    limits: { timeoutMs: 30_000 },
    postgres: { replicas: [as(user, replica)], ...postgres },
  });
  await instance.readsFrom(replica);
  return instance;
}

async function delayReplay(delay: string) {
  await replica.query(`alter system set recovery_min_apply_delay = '${delay}'`);
  await replica.query("select pg_reload_conf()");
}

/** Writes through one instance and reads through the other. Returns the port of the server that answered. */
async function writeThenRead(writer: Instance, reader: Instance): Promise<number> {
  const id = ++lastId;
  await writer.data(`mutation { createNote(input: { id: ${id} }) { row { id } } }`);
  const { note, answerers } = await reader.data(`{ note(id: ${id}) { id } answerers { nodes { port } } }`);
  expect(note).toEqual({ id });
  return answerers.nodes[0].port;
}

/** A read that is running on the replica, and would not end there by itself. */
async function stalledRead(instance: Instance) {
  const answer = instance.data("{ stalleds { nodes { port notes } } }");
  const sleeping = "select from pg_stat_activity where wait_event = 'PgSleep'";
  await vi.waitFor(async () => expect(await replica.query(sleeping)).toHaveLength(1), patiently);
  return { port: answer.then(({ stalleds }) => stalleds.nodes[0].port) };
}

test.each(["app", "hasty"])(
  "a read on a replica waits for what %s wrote through another instance",
  async (user) => {
    const patient = { replicaWaitMs: 20_000 };
    const [one, other] = await Promise.all([serve(patient, user), serve(patient, user)]);
    // Left to itself, a replica on loopback would be quicker than the client.
    await delayReplay("40ms");
    const clients = Array.from({ length: 6 }, async () => {
      for (let round = 0; round < 8; round++) expect(await writeThenRead(one, other)).toBe(replica.port);
    });
    await Promise.all(clients).finally(() => delayReplay("0"));
  },
);

test("a log that ends with a page gives a position that replay can reach", async () => {
  // With these settings a server logs nothing of its own, which would follow the page's end.
  const silent = ["wal_level=minimal", "max_wal_senders=0", "autovacuum=off", "synchronous_commit=off"];
  const server = await startPrimary("create table written ()", silent);
  const connection = await Connection.open(new Connector(server.url));
  await server.query("select pg_switch_wal()");
  const { offset } = await committedPosition(connection);
  const [{ end }] = await server.query("select pg_current_wal_lsn() - '0/0' as end");
  expect(String(offset)).toBe(end);
  expect(offset % 8192n).toBe(0n);
  await connection.close();
});

test("a replica that falls behind is passed over, and comes back", async () => {
  const instance = await serve();
  await replica.query("select pg_wal_replay_pause()");
  try {
    await vi.waitFor(
      async () => expect(await writeThenRead(instance, instance)).toBe(primary.port),
      patiently,
    );
    await instance.logs(/replicas\[0\] is passed over.*bytes of log behind/);
  } finally {
    await replica.query("select pg_wal_replay_resume()");
  }
  await instance.readsFrom(replica);
});

test("a read that the replica cannot do, or that conflicts with recovery, is done on the primary", async () => {
  const instance = await serve({ replicaWaitMs: 20_000 });
  expect(await instance.data("{ scrap(id: 1) { id } }")).toEqual({ scrap: { id: 1 } });
  const { port } = await stalledRead(instance);
  await primary.query("begin; lock table note in access exclusive mode; select txid_current(); commit");
  expect(await port).toBe(primary.port);
  await instance.readsFrom(replica);
});

test("a replica's death fails no read and stops no start", async () => {
  const instance = await serve({ replicaWaitMs: 20_000 });
  const { port } = await stalledRead(instance);
  await replica.kill();
  expect(await port).toBe(primary.port);
  const later = await startInstance({ database: primary.url, postgres: { replicas: [as("app", replica)] } });
  expect(await later.answerer()).toBe(primary.port);
  await later.logs(/passed over.*nothing is listening/);
  await replica.start();
  for (const each of [instance, later]) {
    await each.readsFrom(replica);
    const { status, stderr } = await each.stop();
    expect(status).toBe(0);
    expect(stderr).not.toContain("hunter2");
  }
});

test("a replica that goes silent fails no read", async () => {
  const instance = await serve();
  await replica.frozen(async () => {
    expect(await instance.answerer()).toBe(primary.port);
    await instance.logs(/passed over.*no answer/);
  });
  await instance.readsFrom(replica);
});

test("row security holds on a replica", async () => {
  const instance = await startInstance({
    database: as("app", primary),
    auth: { jwt: { secret } },
    postgres: {
      replicas: [as("app", replica)],
      replicaWaitMs: 20_000,
      rowSecurity: { allowedRoles: ["member"] },
    },
  });
  await instance.readsFrom(replica, await tokenFor({ role: "member", sub: "ann" }));
  const read = "{ diaries { nodes { owner } } answerers { nodes { port } } }";
  for (const owner of ["ann", "bob"]) {
    expect(await instance.data(read, {}, { token: await tokenFor({ role: "member", sub: owner }) })).toEqual({
      diaries: { nodes: [{ owner }] },
      answerers: { nodes: [{ port: replica.port }] },
    });
  }
  const { errors } = await instance.request(read, {}, { token: await tokenFor({ role: "app", sub: "ann" }) });
  expect(errors?.[0].extensions.code).toBe("FORBIDDEN");
});

test("only a standby of this database, on the primary's timeline, takes reads", async () => {
  const [second, foreign] = await Promise.all([
    startReplica(primary),
    startPrimary(schema).then(startReplica),
  ]);
  const otherDatabase = replica.url.replace(/postgres$/, "template1");
  const instance = await startInstance({
    database: primary.url,
    postgres: { replicas: [foreign.url, otherDatabase, second.url, replica.url] },
  });
  await instance.logs(/\[0\] is passed over.*another cluster/);
  await instance.logs(/\[1\] is passed over.*another database/);
  await instance.readsFrom(second);
  await instance.readsFrom(replica);

  await second.query("select pg_promote()");
  await instance.logs(/\[2\] is passed over.*promoted/);
  for (let round = 0; round < 6; round++) {
    expect([primary.port, replica.port]).toContain(await writeThenRead(instance, instance));
  }
  const afterFailover = await startInstance({ database: second.url, postgres: { replicas: [replica.url] } });
  await afterFailover.logs(/passed over.*timeline 1, and the primary is on 2/);
  expect(await afterFailover.answerer()).toBe(second.port);
});
