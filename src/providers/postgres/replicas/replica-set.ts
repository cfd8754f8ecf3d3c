import { setTimeout as delay } from "node:timers/promises";
import type { Logger } from "pino";
import type { PostgresConfig } from "../../../config/config.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Lifetime } from "../../lifetime.js";
import { Connection } from "../connections/connection.js";
import type { Connector } from "../connections/connector.js";
import { defaultPoolSize, type Pool } from "../connections/pool.js";
import { committedPosition, type LogPosition } from "./log-position.js";
import { Probe } from "./probe.js";
import { Replica } from "./replica.js";
import { watchReplica } from "./watch-replica.js";

const defaultWaitMs = 50;
/** How long closing waits for the pools. A connection attempt to an unresponsive host would delay it much longer. */
const closeWithinMs = 1000;

/**
 * Sends a read to a replica that has replayed all that the primary had committed when the read began.
 * That asks nothing of the client, and holds whichever instance took its write.
 */
export class ReplicaSet {
  readonly #replicas: readonly Replica[];
  readonly #primary: Probe;
  readonly #committed: () => Promise<LogPosition>;
  readonly #closing = new AbortController();
  #turn = 0;
  #reading = 0;

  constructor(
    primary: Connector,
    replicas: readonly Connector[],
    config: PostgresConfig,
    logger: Logger | undefined,
  ) {
    const { replicaWaitMs = defaultWaitMs, pool, preparedStatements } = config;
    const opener = (connector: Connector) => () => Connection.open(connector, preparedStatements);
    this.#primary = new Probe(opener(primary));
    this.#committed = shareNext(() => this.#primary.ask(committedPosition));
    this.#replicas = replicas.map(
      (connector) => new Replica(opener(connector), pool?.max ?? defaultPoolSize, replicaWaitMs),
    );
    const watch = { committed: this.#committed, logger, signal: this.#closing.signal };
    for (const [index, replica] of this.#replicas.entries()) {
      void watchReplica(replica, { ...watch, name: `postgres.replicas[${index}]` });
    }
  }

  /** `work` gives its connection back to `pool`. `onPrimary` is called if no replica did the read. */
  async read<Result>(
    lifetime: Lifetime,
    work: (pool: Pool, connection: Connection) => Promise<Result>,
    onPrimary: () => Promise<Result>,
  ): Promise<Result> {
    if (this.#closing.signal.aborted || !this.#replicas.some(({ usable }) => usable)) return onPrimary();
    this.#reading++;
    try {
      const target = await lifetime.race(this.#committed().catch(() => undefined));
      const outcome = target && (await this.#leastBusy()?.read(target, lifetime, work));
      return outcome ? outcome.result : await onPrimary();
    } finally {
      this.#reading--;
    }
  }

  forgetStatements(): void {
    for (const { pool } of this.#replicas) pool.forgetStatements();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    while (this.#reading > 0) await delay(10);
    const holders = [this.#primary, ...this.#replicas.flatMap((replica) => [replica, replica.probe])];
    const closed = Promise.all(holders.map(({ pool }) => pool.close()));
    await Promise.race([closed, delay(closeWithinMs, undefined, { ref: false })]);
    for (const { pool } of holders)
      pool.interrupt(new RowgateError("UNAVAILABLE", "The server has shut down."));
  }

  /** Equally busy ones take turns. */
  #leastBusy(): Replica | undefined {
    const usable = this.#replicas.filter((replica) => replica.usable);
    let chosen = usable[this.#turn++ % usable.length];
    for (const replica of usable) if (chosen && replica.running < chosen.running) chosen = replica;
    return chosen;
  }
}

/**
 * Lets callers share calls of `ask`, of which one runs at a time. Each caller gets the answer of a call
 * that began after it asked: one that was already running may have looked too early.
 */
function shareNext<Answer>(ask: () => Promise<Answer>): () => Promise<Answer> {
  let running: Promise<Answer> | undefined;
  let next: Promise<Answer> | undefined;
  const start = (): Promise<Answer> => {
    next = undefined;
    return (running = ask().finally(() => (running = undefined)));
  };
  return () => next ?? (running ? (next = running.then(start, start)) : start());
}
