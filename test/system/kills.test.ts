import { afterAll, beforeAll, expect, test, vi } from "vitest";
import type { Config } from "../../src/config/config.js";
import { killCommands } from "../support/command.js";
import { type Daemon, killDaemons, patiently } from "./support/daemon.js";
import { hears, type Instance, schema, startInstance } from "./support/instance.js";
import { startLoad } from "./support/load.js";
import { startPooler, startPrimary, startReplica } from "./support/servers.js";

let primary: Daemon;
let replica: Daemon;
let pooler: Daemon;
let config: Config;
let instances: [Instance, Instance];
let load: ReturnType<typeof startLoad>;

beforeAll(async () => {
  primary = await startPrimary(schema);
  [replica, pooler] = await Promise.all([startReplica(primary), startPooler(primary)]);
  config = {
    database: pooler.url,
    postgres: { listenUrl: primary.url, replicas: [replica.url], replicaWaitMs: 500 },
  };
  instances = await Promise.all([startInstance(config), startInstance(config)]);
  load = startLoad(instances);
  await recovered();
});

afterAll(async () => {
  killCommands();
  await load.stop();
  await killDaemons();
});

async function rounds(count: number) {
  const goal = load.seen.rounds + count;
  await vi.waitFor(() => expect(load.seen.rounds).toBeGreaterThanOrEqual(goal), patiently);
}

/** Waits for a stretch with no fault, and for reads to be back on the replica. */
async function recovered() {
  await vi.waitFor(async () => {
    load.seen.faults = [];
    await rounds(30);
    expect(load.seen.faults).toEqual([]);
  }, patiently);
  for (const instance of instances) await instance.readsFrom(replica);
}

/** Kills a server, lets the load run on without it, and starts it again. Returns the kinds of fault that clients met. */
async function outage(kill: () => Promise<unknown>, restart: () => Promise<unknown>) {
  await kill();
  await rounds(20);
  await restart();
  const faults = new Set(load.seen.faults);
  await recovered();

  const acknowledged = [...load.seen.acknowledged];
  const refused = [...load.seen.refused];
  const stored = new Set((await primary.query("select id from note where id > 0")).map(({ id }) => id));
  expect({
    lost: acknowledged.filter((id) => !stored.has(id)),
    halves: [...stored].filter((id) => !stored.has(id ^ 1)),
    storedThoughRefused: refused.filter((id) => stored.has(id)),
    unseen: load.seen.unseen,
  }).toEqual({ lost: [], halves: [], storedThoughRefused: [], unseen: [] });
  return [...faults];
}

test.each([0, 1] as const)("instance %i is killed, and only its own clients notice", async (index) => {
  const faults = await outage(
    () => instances[index].stop("SIGKILL"),
    async () => (instances[index] = await startInstance(config)),
  );
  expect(faults).toEqual(["no answer"]);
});

test("the replica is killed, and no client notices", async () => {
  expect(
    await outage(
      () => replica.kill(),
      () => replica.start(),
    ),
  ).toEqual([]);
});

test.each(["PgBouncer", "the primary"])(
  "%s is killed, and requests and events resume by themselves",
  async (name) => {
    const server = name === "PgBouncer" ? pooler : primary;
    const events = instances[0].subscribe();
    await hears(events, instances[1]);
    const faults = await outage(
      () => server.kill(),
      () => server.start(),
    );
    expect(faults.filter((code) => code !== "OUTCOME_UNKNOWN")).toEqual(["UNAVAILABLE"]);
    await hears(events, instances[1]);
    // Only the primary's death breaks the connection that listens.
    if (server === primary) expect(events.map(({ kind }) => kind)).toContain("RESET");
  },
);
