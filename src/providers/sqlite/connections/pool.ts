import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Lifetime } from "../../lifetime.js";
import type { Connection } from "./connection.js";
import { whenFree } from "./when-free.js";

const longestQueue = 10_000;
const sweepMs = 30_000;

/** Lends at most `size` connections at once, first come first served, and opens them only when needed. */
export class Pool<Member extends Connection> {
  readonly #idle: Member[] = [];
  readonly #queue = new Set<() => void>();
  #lent = 0;
  /** How many idle connections have not been needed since the last sweep. */
  #spare = 0;
  readonly #sweeper = setInterval(() => {
    for (const member of this.#idle.splice(0, this.#spare)) void member.close();
    this.#spare = this.#idle.length;
  }, sweepMs).unref();

  constructor(
    private readonly size: number,
    private readonly create: () => Member,
  ) {}

  /** An idle connection, if there is one, without the cost of a promise. */
  takeIdle(): Member | undefined {
    if (this.#lent >= this.size) return undefined;
    const member = this.#popIdle();
    if (member) this.#lent++;
    return member;
  }

  async take(lifetime: Lifetime): Promise<Member> {
    if (this.#lent < this.size) this.#lent++;
    else await this.#waitForTurn(lifetime);
    try {
      return this.#popIdle() ?? (await whenFree(lifetime, this.create));
    } catch (error) {
      this.#passTurn();
      throw error;
    }
  }

  /** Takes a connection back. One that is still in a transaction is closed instead of reused. */
  give(member: Member): void {
    if (member.open && !member.inTransaction) this.#idle.push(member);
    else void member.close();
    this.#passTurn();
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    for (const member of this.#idle.splice(0)) await member.close();
  }

  #popIdle(): Member | undefined {
    let member = this.#idle.pop();
    while (member && !member.open) member = this.#idle.pop();
    this.#spare = Math.min(this.#spare, this.#idle.length);
    return member;
  }

  #passTurn(): void {
    const [next] = this.#queue;
    if (!next) {
      this.#lent--;
      return;
    }
    this.#queue.delete(next);
    next();
  }

  #waitForTurn(lifetime: Lifetime): Promise<void> {
    lifetime.throwIfEnded();
    if (this.#queue.size >= longestQueue) {
      throw new RowgateError(
        "UNAVAILABLE",
        "Too many requests are waiting for the database. Try again shortly.",
      );
    }
    return new Promise((resolve, reject) => {
      const proceed = (): void => {
        stopListening();
        // Through the event loop, so that a long queue does not keep other requests waiting.
        setImmediate(resolve);
      };
      const stopListening = lifetime.onEnd((reason) => {
        this.#queue.delete(proceed);
        reject(reason);
      });
      this.#queue.add(proceed);
    });
  }
}
