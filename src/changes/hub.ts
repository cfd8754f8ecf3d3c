import { setTimeout as sleep } from "node:timers/promises";
import type { Backend } from "../backend/backend.js";
import type { Model } from "../catalog/model.js";
import type { Limits } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { tableId, type FeedListener, type TableChange } from "../providers/feed.js";
import type { Announcer } from "./announcer.js";
import { Audience, type Surroundings } from "./audience.js";
import { audienceKey, type Announced, type Interest } from "./interest.js";
import { OpenStreams, shuttingDown } from "./open-streams.js";
import { rowChange, type RowChange } from "./row-change.js";
import { Subscriber } from "./subscriber.js";

const mostKeys = 1_000_000;
/** How long a first subscriber waits for the writes that began unannounced. After that they cost a RESET. */
const patienceMs = 1000;

interface Place {
  readonly describe: (backend: Backend) => Interest;
  leave?: () => void;
}

declare module "../backend/backend.js" {
  interface Services {
    readonly hub: Hub;
  }
}

/** Takes one gateway's committed changes to its subscribers. */
export class Hub implements FeedListener {
  readonly streams: OpenStreams;
  readonly #announcer: Announcer;
  readonly #surroundings: Surroundings;
  readonly #places = new Map<Subscriber, Place>();
  readonly #audiences = new Map<string, Audience>();
  /** Set by `serve`, which is called before anything else. */
  #backend!: Backend;
  #live: Promise<void> | undefined;
  #closed = false;

  constructor(announcer: Announcer, limits: Limits) {
    this.streams = new OpenStreams(limits);
    this.#announcer = announcer;
    this.#announcer.onLocalChanges = (changes) => {
      this.changed(changes);
    };
    this.#surroundings = {
      feed: this.#announcer.feed,
      room: { keys: mostKeys },
      live: async () => this.#live,
    };
  }

  /** Settles when no later change can be missed. `describe` is asked again whenever the schema changes. */
  async subscribe<Event extends Announced>(
    describe: (backend: Backend) => Interest<Event>,
  ): Promise<Subscriber<Event>> {
    if (this.#closed) throw shuttingDown();
    const place: Place = { describe };
    const subscriber: Subscriber<Event> = new Subscriber(describe(this.#backend), () => {
      place.leave?.();
      this.#places.delete(subscriber);
      if (this.#places.size === 0) this.#unfollow();
    });
    this.#places.set(subscriber, place);
    this.#live ??= this.#follow();
    await this.#seat(subscriber, place);
    // If it could not be seated, this throws the reason.
    if (subscriber.ended) await subscriber.next();
    return subscriber;
  }

  /** Takes the first schema or a new one. Each subscriber moves to it with a RESET, or ends if it no longer fits. */
  serve(backend: Backend): void {
    this.#backend = backend;
    for (const place of this.#places.values()) place.leave?.();
    for (const [subscriber, place] of this.#places) {
      place.leave = undefined;
      try {
        subscriber.moveTo(place.describe(backend));
      } catch (error) {
        const reason = error instanceof Error ? ` ${error.message}` : "";
        subscriber.end(
          new RowgateError(
            "BAD_INPUT",
            `The schema changed, and this subscription no longer fits it.${reason}`,
          ),
        );
        continue;
      }
      void this.#seat(subscriber, place).then(() => {
        subscriber.reset();
      });
    }
  }

  /** Settles when all that was committed before the call is with the subscribers. */
  async settle(): Promise<void> {
    await this.#announcer.feed.catchUp();
    await Promise.all([...this.#audiences.values()].map((audience) => audience.idle()));
  }

  close(): void {
    this.#closed = true;
    this.streams.close();
    for (const subscriber of this.#places.keys()) subscriber.end();
  }

  changed(changes: readonly TableChange[]): void {
    for (const change of changes) {
      const table = tableId(change.table);
      const resolved = new Map<Model, RowChange | "reset">();
      for (const audience of this.#audiences.values()) {
        audience.notice(table, change);
        if (audience.table !== table) continue;
        const { model } = audience.interest;
        const own = resolved.get(model) ?? rowChange(this.#backend, model, change) ?? "reset";
        resolved.set(model, own);
        audience.receive(own);
      }
    }
  }

  missed(): void {
    for (const audience of this.#audiences.values()) audience.receive("reset");
  }

  wanted(isWanted: boolean): Promise<void> {
    return this.#announcer.want(isWanted);
  }

  warn(message: string, cause?: unknown): void {
    this.#backend.logger.warn({ err: cause }, message);
  }

  async #seat(subscriber: Subscriber, place: Place): Promise<void> {
    const key = audienceKey(subscriber.interest);
    const audience = this.#audiences.get(key) ?? new Audience(subscriber.interest, this.#surroundings);
    try {
      const { ready, leave } = audience.join(subscriber);
      this.#audiences.set(key, audience);
      place.leave = () => {
        leave();
        if (audience.isEmpty) this.#audiences.delete(key);
      };
      await ready;
    } catch (error) {
      subscriber.end(error as Error);
    }
  }

  async #follow(): Promise<void> {
    const followed = this.#announcer.feed.follow();
    const isLate = await Promise.race([followed.then(() => false), sleep(patienceMs, true, { ref: false })]);
    if (isLate) {
      void followed.then(() => {
        this.missed();
      });
    }
  }

  #unfollow(): void {
    this.#live = undefined;
    this.#announcer.feed.unfollow();
  }
}
