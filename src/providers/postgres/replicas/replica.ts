import pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Lifetime } from "../../lifetime.js";
import type { Connection } from "../connections/connection.js";
import { Pool } from "../connections/pool.js";
import { catchUp, hasReached, type LogPosition } from "./log-position.js";
import { Probe } from "./probe.js";

/**
 * Whether the read may succeed on the primary: after a lost connection, a conflict with recovery or an unlogged
 * table.
 */
function isReplicaFault(error: unknown): boolean {
  if (!(error instanceof RowgateError)) return error instanceof pg.DatabaseError;
  if (error.code === "FORBIDDEN")
    return error.cause instanceof pg.DatabaseError && error.cause.code === "25006";
  return error.code === "UNAVAILABLE";
}

/** One standby. Any read can take it out of use, and only a check puts it back. */
export class Replica {
  usable = false;
  /** The reads that have been sent here and have not ended. */
  running = 0;
  readonly pool: Pool;
  readonly probe: Probe;

  constructor(
    open: () => Promise<Connection>,
    poolSize: number,
    private readonly waitMs: number,
  ) {
    this.pool = new Pool(open, poolSize);
    this.probe = new Probe(open);
  }

  /** Resolves to nothing if the primary must do the read. */
  async read<Result>(
    target: LogPosition,
    lifetime: Lifetime,
    work: (pool: Pool, connection: Connection) => Promise<Result>,
  ): Promise<{ readonly result: Result } | undefined> {
    this.running++;
    let connection: Connection | undefined;
    try {
      connection = await this.#connect(target, lifetime);
      return connection && { result: await work(this.pool, connection) };
    } catch (error) {
      if (lifetime.reason || !isReplicaFault(error)) throw error;
      if (connection?.broken) this.usable = false;
      return undefined;
    } finally {
      this.running--;
    }
  }

  /** A connection that sees all up to `target`, or nothing if the replica cannot give one in time. */
  async #connect(target: LogPosition, lifetime: Lifetime): Promise<Connection | undefined> {
    let connection: Connection | undefined;
    try {
      connection = await this.pool.acquire(lifetime, false);
      if (hasReached(connection, target)) return connection;
      if ((await lifetime.race(catchUp(connection, target, this.waitMs))) === 0n) return connection;
    } catch {
      // The next check finds the cause, and logs it.
      connection?.destroy();
    }
    if (connection) this.pool.release(connection);
    lifetime.throwIfEnded();
    this.usable = false;
    return undefined;
  }

  /** Sets `usable`, and returns the reason if the replica is not. */
  async check(target: LogPosition): Promise<string | undefined> {
    try {
      const missing = await this.probe.ask(
        (connection) => catchUp(connection, target, this.waitMs),
        this.waitMs,
      );
      this.usable = missing === 0n;
      if (this.usable) return undefined;
      return `It was still ${String(missing)} bytes of log behind after postgres.replicaWaitMs (${this.waitMs} ms).`;
    } catch (error) {
      this.usable = false;
      // Reads that hang on a silent server would otherwise use up all their time there.
      this.pool.interrupt(new RowgateError("UNAVAILABLE", "The replica was taken out of use. Try again."));
      return (error as Error).message;
    }
  }
}
