import { setTimeout as sleep } from "node:timers/promises";
import type { Backend } from "../backend/backend.js";
import type { Model } from "../catalog/model.js";
import { tableId } from "../catalog/table-info.js";
import type { Limits } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Feed, FeedListener, TableChange } from "../providers/feed.js";
import { OpenStreams, shuttingDown } from "./open-streams.js";
import type { Publisher } from "./publisher.js";
import { rowChange, type RowChange } from "./row-change.js";
import { SubscriberGroup, type GroupContext } from "./subscriber-group.js";
import { Subscriber } from "./subscriber.js";
import { groupKey, type BaseEvent, type SubscriptionPlan } from "./subscription-plan.js";

/** How many keys all match sets together may hold. */
const maxKeys = 1_000_000;

interface Registration {
  readonly describe: (backend: Backend) => SubscriptionPlan;
  leave?: () => void;
}

declare module "../backend/backend.js" {
  interface Services {
    readonly hub: Hub;
  }
}

/** Hands the changes that the feed reports to the groups of one gateway's subscribers. */
export class Hub implements FeedListener {
  /** How long the first subscriber waits for running writes that have no journal. Any that take longer cause a RESET. */
  static followTimeoutMs = 1000;

  readonly streams: OpenStreams;
  readonly #context: GroupContext;
  readonly #registrations = new Map<Subscriber, Registration>();
  readonly #groups = new Map<string, SubscriberGroup>();
  /** Set by `serve`, which is called before anything else. */
  #backend!: Backend;
  #live: Promise<void> | undefined;
  #closed = false;

  constructor(
    private readonly feed: Feed,
    private readonly publisher: Publisher,
    limits: Limits,
  ) {
    this.streams = new OpenStreams(limits);
    this.#context = {
      feed,
      quota: { remaining: maxKeys },
      live: async () => this.#live,
    };
  }

  /** Settles when no later change can be missed. `describe` is asked again whenever the schema changes. */
  async subscribe<Event extends BaseEvent>(
    describe: (backend: Backend) => SubscriptionPlan<Event>,
  ): Promise<Subscriber<Event>> {
    if (this.#closed) throw shuttingDown();
    const registration: Registration = { describe };
    const subscriber: Subscriber<Event> = new Subscriber(describe(this.#backend), () => {
      registration.leave?.();
      this.#registrations.delete(subscriber);
      if (this.#registrations.size === 0) this.#unfollow();
    });
    this.#registrations.set(subscriber, registration);
    this.#live ??= this.#follow();
    await this.#join(subscriber, registration);
    // If it could not join a group, this throws the reason.
    if (subscriber.ended) await subscriber.next();
    return subscriber;
  }

  /** Takes the first schema or a new one. Each subscriber moves to it with a RESET, or ends if it no longer fits. */
  serve(backend: Backend): void {
    this.#backend = backend;
    for (const registration of this.#registrations.values()) registration.leave?.();
    for (const [subscriber, registration] of this.#registrations) {
      registration.leave = undefined;
      try {
        subscriber.moveTo(registration.describe(backend));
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
      void this.#join(subscriber, registration).then(() => {
        subscriber.reset();
      });
    }
  }

  /** Settles when every change that was committed before the call has been queued for its subscribers. */
  async settle(): Promise<void> {
    await this.feed.catchUp();
    await Promise.all([...this.#groups.values()].map((group) => group.idle()));
  }

  close(): void {
    this.#closed = true;
    this.streams.close();
    for (const subscriber of this.#registrations.keys()) subscriber.end();
  }

  changed(changes: readonly TableChange[]): void {
    for (const change of changes) {
      const table = tableId(change.table);
      const resolved = new Map<Model, RowChange | "reset">();
      for (const group of this.#groups.values()) {
        group.notice(table, change);
        if (group.table !== table) continue;
        const { model } = group.plan;
        const own = resolved.get(model) ?? rowChange(this.#backend, model, change) ?? "reset";
        resolved.set(model, own);
        group.receive(own);
      }
    }
  }

  missed(): void {
    for (const group of this.#groups.values()) group.receive("reset");
  }

  wanted(isWanted: boolean): Promise<void> {
    return this.publisher.want(isWanted);
  }

  warn(message: string, cause?: unknown): void {
    this.#backend.logger.warn({ err: cause }, message);
  }

  async #join(subscriber: Subscriber, registration: Registration): Promise<void> {
    const key = groupKey(subscriber.plan);
    const group = this.#groups.get(key) ?? new SubscriberGroup(subscriber.plan, this.#context);
    try {
      const { ready, leave } = group.join(subscriber);
      this.#groups.set(key, group);
      registration.leave = () => {
        leave();
        if (group.isEmpty) this.#groups.delete(key);
      };
      await ready;
    } catch (error) {
      subscriber.end(error as Error);
    }
  }

  async #follow(): Promise<void> {
    const followed = this.feed.follow();
    const isLate = await Promise.race([
      followed.then(() => false),
      sleep(Hub.followTimeoutMs, true, { ref: false }),
    ]);
    if (isLate) {
      void followed.then(() => {
        this.missed();
      });
    }
  }

  #unfollow(): void {
    this.#live = undefined;
    this.feed.unfollow();
  }
}
