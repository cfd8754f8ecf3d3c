import type { FeedListener } from "../../feed.js";
import type { Connector } from "../connections/connector.js";
import { ListenConnection } from "./listen-connection.js";

const reviewIntervalMs = 2000;
const firstRetryMs = 50;

/** Keeps a listening connection open, and reports missed changes after it was down. */
export class Listener {
  /** Absent while the connection is down, and for good behind a pooler. */
  link: ListenConnection | undefined;
  #following = false;
  #pooled = false;
  #closed = false;
  /** Whether other instances may have missed writes from this one, and have not been told yet. */
  #owesReset = false;
  #failures = 0;
  #timer: NodeJS.Timeout | undefined;
  #connecting: Promise<void> | undefined;

  constructor(
    private readonly connector: Connector,
    readonly listener: FeedListener,
  ) {}

  connect(): Promise<void> {
    return (this.#connecting = this.#connect());
  }

  async follow(): Promise<void> {
    this.#following = true;
    await (this.#pooled ? this.listener.wanted(true) : this.link?.follow());
  }

  unfollow(): void {
    this.#following = false;
    if (this.#pooled) void this.listener.wanted(false);
    this.link?.unfollow();
  }

  /** Gives a RESET to the subscribers of every instance. */
  async resetAll(): Promise<void> {
    if (this.link) await this.link.notifyMissed();
    else {
      this.#owesReset = !this.#pooled;
      this.listener.missed();
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#connecting;
    await this.link?.close();
  }

  async #connect(): Promise<void> {
    const { listener } = this;
    let link: ListenConnection | undefined;
    try {
      link = this.link = await ListenConnection.open(this.connector, listener, (broken, cause) => {
        if (broken !== this.link) return;
        this.link = undefined;
        this.#owesReset ||= broken.quiet;
        this.#retry(cause);
      });
    } catch (error) {
      this.#retry(error);
      return;
    }
    if (!link) {
      this.#pooled = true;
      listener.warn(
        "A connection pooler stands before the database, so subscribers hear only of this instance's writes. Set postgres.listenUrl to a direct connection.",
      );
      await listener.wanted(this.#following);
      return;
    }
    if (this.#failures > 0) void this.#recover(link);
    this.#failures = 0;
    await this.#review(link);
  }

  async #recover(link: ListenConnection): Promise<void> {
    if (this.#owesReset) await link.notifyMissed();
    if (link === this.link) this.#owesReset = false;
    if (this.#following) await link.follow();
    this.listener.missed();
  }

  async #review(link: ListenConnection): Promise<void> {
    await link.review();
    if (link === this.link) this.#after(reviewIntervalMs, () => this.#review(link));
  }

  #retry(cause: unknown): void {
    // Without the connection, new subscribers elsewhere cannot be noticed, so every write is published.
    void this.listener.wanted(true);
    if (this.#failures === 0 && !this.#closed) {
      this.listener.warn("The connection that listens for changes is down, and will be tried again", cause);
    }
    this.#after(Math.min(firstRetryMs * 2 ** this.#failures++, reviewIntervalMs), () => this.connect());
  }

  #after(delayMs: number, step: () => Promise<void>): void {
    clearTimeout(this.#timer);
    if (!this.#closed) this.#timer = setTimeout(() => void step(), delayMs).unref();
  }
}
