import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { FeedListener } from "../../feed.js";
import type { Connector } from "../connections/connector.js";
import { backendKeyOf, socketOf } from "../connections/pg-internals.js";
import { channel, hello, missedAll, readPayload } from "./feed-messages.js";

const answerTimeoutMs = 10_000;

// Two shared advisory locks, released with their connection, show which instances follow and which are quiet. The
// first number spells "rowg".
const followers = "1919907687, 1";
const quietWriters = "1919907687, 2";

/**
 * One listening connection. While no instance has a subscriber, writers are quiet: they publish nothing.
 * A writer takes its lock before it looks for followers, and a follower takes its own before it looks
 * for quiet writers, so one of the two always sees the other.
 */
export class ListenConnection {
  /** Whether this instance's writes go unpublished. */
  quiet = false;
  readonly #ownChannel = `rowgate_${randomBytes(8).toString("hex")}`;
  #following = false;
  #broken = false;
  #turn: Promise<unknown> = Promise.resolve();
  #drained: Promise<void> | undefined;
  #nextCatchUp: Promise<void> | undefined;

  private constructor(
    private readonly client: pg.Client,
    private readonly listener: FeedListener,
    private readonly onBreak: (link: ListenConnection, cause: unknown) => void,
  ) {}

  /** Gives nothing behind a pooler, where a session lasts for only one transaction. */
  static async open(
    connector: Connector,
    listener: FeedListener,
    onBreak: (link: ListenConnection, cause: unknown) => void,
  ): Promise<ListenConnection | undefined> {
    const { client } = await connector.connect({ name: "rowgate-listen", queryTimeoutMs: answerTimeoutMs });
    try {
      const link = new ListenConnection(client, listener, onBreak);
      if (await link.#listen()) return link;
      await link.close();
      return undefined;
    } catch (error) {
      socketOf(client).destroy();
      const message = `PostgreSQL did not let Rowgate listen: ${(error as Error).message}.`;
      throw new RowgateError("UNAVAILABLE", message, { cause: error });
    }
  }

  /**
   * Stops publishing if no instance has a subscriber, and resumes if one has. It also checks that the connection
   * is alive.
   */
  review(): Promise<void> {
    return this.#inTurn(async () => {
      const isWanted = (): Promise<boolean> | true => this.#following || this.#isHeld(followers);
      if (this.#following) await this.client.query("select");
      if (await isWanted()) {
        if (this.quiet) this.#resumePublishing();
      } else if (!this.quiet) {
        await this.client.query(`select pg_catalog.pg_advisory_lock_shared(${quietWriters})`);
        if (await isWanted()) await this.#unlock(quietWriters);
        else if (!this.#broken) {
          this.quiet = true;
          await this.listener.wanted(false);
        }
      }
    });
  }

  async follow(): Promise<void> {
    await this.#inTurn(async () => {
      if (this.#following) return;
      this.#following = true;
      if (this.quiet) this.#resumePublishing();
      await this.client.query(
        `select pg_catalog.pg_advisory_lock_shared(${followers}); notify ${channel}, '${hello}'`,
      );
    });
    await this.#drained;
    for (let pause = 1; this.#following; pause = Math.min(2 * pause, 250)) {
      if (!(await this.#inTurn(() => this.#isHeld(quietWriters)))) return;
      await sleep(pause, undefined, { ref: false });
    }
  }

  unfollow(): void {
    void this.#inTurn(async () => {
      if (this.#following) await this.#unlock(followers);
      this.#following = false;
    });
    void this.review();
  }

  /** Notifications keep their order, so one to ourselves comes after all the earlier ones. */
  catchUp(): Promise<void> {
    return (this.#nextCatchUp ??= this.#inTurn(async () => {
      this.#nextCatchUp = undefined;
      await this.client.query(`notify ${this.#ownChannel}`);
    }));
  }

  async notifyMissed(): Promise<void> {
    await this.#inTurn(() => this.client.query(`notify ${channel}, '${missedAll}'`));
  }

  async close(): Promise<void> {
    this.#broken = true;
    const giveUp = setTimeout(() => socketOf(this.client).destroy(), 500);
    await this.client.end();
    clearTimeout(giveUp);
  }

  async #listen(): Promise<boolean> {
    const { client } = this;
    client.on("error", (error) => {
      this.#break(error);
    });
    client.on("notification", ({ payload = "" }) => {
      const change = readPayload(payload);
      if (change) this.listener.changed([change]);
      else if (payload === missedAll) this.listener.missed();
      else if (payload === hello && !this.#following) void this.review();
    });
    const { rows } = await client.query<{ id: number }>("select pg_catalog.pg_backend_pid() as id");
    if (rows[0]?.id !== backendKeyOf(client).processId) return false;
    await client.query(`listen ${channel}; listen ${this.#ownChannel}`);
    return true;
  }

  /** The quiet writers' lock is kept until the writes that began without a journal have ended. */
  #resumePublishing(): void {
    this.quiet = false;
    this.#drained = this.listener.wanted(true).then(() => this.#inTurn(() => this.#unlock(quietWriters)));
  }

  /** Whether another session holds the lock. */
  async #isHeld(lock: string): Promise<boolean> {
    const text = `select pg_catalog.pg_try_advisory_xact_lock(${lock}) as free`;
    return (await this.client.query<{ free: boolean }>(text)).rows[0]?.free !== true;
  }

  async #unlock(lock: string): Promise<void> {
    await this.client.query(`select pg_catalog.pg_advisory_unlock_shared(${lock})`);
  }

  /** Steps run one at a time. One that fails breaks the link, and it and all later ones give nothing. */
  #inTurn<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
    const result = this.#turn
      .then(() => (this.#broken ? undefined : step()))
      .catch((error: unknown) => {
        this.#break(error);
        return undefined;
      });
    this.#turn = result;
    return result;
  }

  #break(cause: unknown): void {
    if (this.#broken) return;
    this.#broken = true;
    socketOf(this.client).destroy();
    this.onBreak(this, cause);
  }
}
