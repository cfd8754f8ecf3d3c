import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Lifetime } from "../../lifetime.js";
import type { Connection } from "./connection.js";

interface Waiter {
  readonly long: boolean;
  readonly resolve: (connection: Connection) => void;
  readonly reject: (error: unknown) => void;
}

export const defaultPoolSize = 10;
const mostWaiters = 10_000;
const sweepIntervalMs = 60_000;

/**
 * Lends connections first come, first served. Long work gets at most half, so that slow clients cannot stall
 * the rest.
 */
export class Pool {
  readonly #all = new Set<Connection>();
  /** The last is the most recently used, and has the warmest caches. */
  readonly #idle: Connection[] = [];
  readonly #lentForLong = new Set<Connection>();
  /**
   * An array, because a `Set`'s discarded hash tables keep finished requests in memory until a full garbage
   * collection.
   */
  readonly #waiters: Waiter[] = [];
  readonly #sweeper = setInterval(this.#sweep.bind(this), sweepIntervalMs).unref();
  #longWaiters = 0;
  #opening = 0;
  #fewestIdle = 0;
  #drained: (() => void) | undefined;
  #closed: Promise<void> | undefined;

  constructor(
    private readonly open: () => Promise<Connection>,
    private readonly size: number,
  ) {}

  acquire(lifetime: Lifetime, long: boolean): Connection | Promise<Connection> {
    lifetime.throwIfEnded();
    if (this.#closed) throw new RowgateError("UNAVAILABLE", "The server is shutting down. Try again.");
    const connection = long && this.#roomForLong() === 0 ? undefined : this.#takeIdle(long);
    if (connection) return connection;
    if (this.#waiters.length >= mostWaiters) {
      const message =
        "Too many requests are waiting for the database. Try again, or raise postgres.pool.max.";
      throw new RowgateError("UNAVAILABLE", message);
    }
    return this.#wait(lifetime, long);
  }

  release(connection: Connection): void {
    this.#lentForLong.delete(connection);
    if (connection.reusable) this.#idle.push(connection);
    else this.#discard(connection);
    this.#dispatch();
  }

  /** Fails all the work that runs or waits, for a server that has gone silent. The pool stays open. */
  interrupt(failure: RowgateError): void {
    for (const waiter of [...this.#waiters]) waiter.reject(failure);
    for (const connection of this.#all) connection.destroy(failure);
  }

  forgetStatements(): void {
    for (const connection of this.#all) connection.statements.clear();
  }

  close(): Promise<void> {
    this.#closed ??= new Promise<void>((resolve) => {
      clearInterval(this.#sweeper);
      this.#drained = resolve;
      this.#dispatch();
    }).then(async () => {
      await Promise.all(this.#idle.splice(0).map((connection) => connection.close()));
    });
    return this.#closed;
  }

  #wait(lifetime: Lifetime, long: boolean): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const leaving =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome) => {
          const place = this.#waiters.indexOf(waiter);
          if (place < 0) return;
          stopListening();
          this.#waiters.splice(place, 1);
          if (long) this.#longWaiters--;
          settle(outcome);
        };
      const waiter: Waiter = { long, resolve: leaving(resolve), reject: leaving(reject) };
      const stopListening = lifetime.onEnd(waiter.reject);
      this.#waiters.push(waiter);
      if (long) this.#longWaiters++;
      this.#dispatch();
    });
  }

  #roomForLong(): number {
    return Math.max(1, this.size >> 1) - this.#lentForLong.size;
  }

  #takeIdle(long: boolean): Connection | undefined {
    let connection = this.#idle.pop();
    for (; connection && !connection.reusable; connection = this.#idle.pop()) this.#discard(connection);
    this.#fewestIdle = Math.min(this.#fewestIdle, this.#idle.length);
    if (connection && long) this.#lentForLong.add(connection);
    return connection;
  }

  #dispatch(): void {
    while (this.#idle.length > 0) {
      const waiter = this.#waiters.find(({ long }) => !long || this.#roomForLong() > 0);
      const connection = waiter && this.#takeIdle(waiter.long);
      if (!connection) break;
      waiter.resolve(connection);
    }
    const wanted = this.#waiters.length - Math.max(0, this.#longWaiters - this.#roomForLong());
    while (this.#opening < wanted && this.#all.size + this.#opening < this.size) void this.#grow();
    if (this.#opening === 0 && this.#idle.length === this.#all.size) this.#drained?.();
  }

  async #grow(): Promise<void> {
    this.#opening++;
    try {
      const connection = await this.open();
      this.#all.add(connection);
      this.#idle.push(connection);
    } catch (error) {
      // With no connection left the server is down for all. Otherwise it may only be full.
      const isDown = [...this.#all].every((connection) => connection.broken);
      for (const waiter of this.#waiters.slice(0, isDown ? undefined : 1)) waiter.reject(error);
    }
    this.#opening--;
    this.#dispatch();
  }

  #discard(connection: Connection): void {
    this.#all.delete(connection);
    void connection.close();
  }

  /** Closes the connections that stayed idle since the last sweep, but always keeps one open. */
  #sweep(): void {
    const spare = Math.min(this.#fewestIdle, this.#all.size - 1);
    for (const connection of this.#idle.splice(0, spare)) this.#discard(connection);
    this.#fewestIdle = this.#idle.length;
  }
}
