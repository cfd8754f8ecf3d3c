import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { tableId } from "../catalog/table-info.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Feed, TableChange } from "../providers/feed.js";
import { filterCondition } from "../reads/conditions.js";
import { always } from "../sql/conditions.js";
import { stringifyExactJson } from "../values/exact-json.js";
import { classifyChange } from "./classify-change.js";
import { deliver, type Delivery, type PendingEvent } from "./deliver.js";
import { MatchSet, type KeyQuota } from "./match-set.js";
import { tableOf, type RowChange } from "./row-change.js";
import { readStatuses } from "./row-status.js";
import type { Subscriber } from "./subscriber.js";
import type { SubscriptionPlan } from "./subscription-plan.js";

const batchSize = 100;
const maxBacklog = 10_000;
/** Reading match sets again, and the fetches that a RESET causes, happen at most this often. */
const refreshIntervalMs = 100;

export interface GroupContext {
  readonly feed: Feed;
  readonly quota: KeyQuota;
  /** Settles when the feed is being followed. */
  live(): Promise<void>;
}

/** The subscribers to one model who may read the same rows. It handles their changes in commit order. */
export class SubscriberGroup {
  readonly table: string;
  readonly #matchSets = new Map<string, MatchSet>();
  /** The match sets that have not been loaded yet, each with the callbacks that wait for it. */
  readonly #waiting = new Map<MatchSet, (() => void)[]>();
  #backlog: (RowChange | "reset")[] = [];
  #working: Promise<void> | undefined;
  #lastRefresh = -Infinity;

  constructor(
    readonly plan: SubscriptionPlan,
    private readonly context: GroupContext,
  ) {
    this.table = tableId(tableOf(plan.model));
  }

  get isEmpty(): boolean {
    return this.#matchSets.size === 0;
  }

  /** `ready` settles when no later change can be missed, or when the subscriber has been ended. */
  join(subscriber: Subscriber): { readonly ready: Promise<void>; readonly leave: () => void } {
    const { plan } = subscriber;
    const key = stringifyExactJson([plan.where]);
    const matchSet = this.#matchSets.get(key) ?? this.#newMatchSet(plan);
    this.#matchSets.set(key, matchSet);
    matchSet.subscribers.add(subscriber);
    const ready = new Promise<void>((resolve) => {
      if (!this.#waiting.get(matchSet)?.push(resolve)) resolve();
    });
    const leave = (): void => {
      matchSet.subscribers.delete(subscriber);
      if (matchSet.subscribers.size > 0) return;
      matchSet.clear();
      this.#matchSets.delete(key);
    };
    return { ready, leave };
  }

  /** A change to the group's own model. */
  receive(change: RowChange | "reset"): void {
    if (this.#backlog.length >= maxBacklog) this.#backlog = ["reset"];
    else if (change !== "reset" || this.#backlog.at(-1) !== "reset") this.#backlog.push(change);
    this.#wake();
  }

  /** A change to any table, which may move rows in or out through a relation, a policy or a view. */
  notice(table: string, change: TableChange): void {
    for (const matchSet of this.#matchSets.values()) {
      if (matchSet.state === "stale" || !matchSet.dependencies.dependsOn(table, change)) continue;
      matchSet.state = "unverified";
      this.#wake();
    }
  }

  /** Settles when every change that was received has been queued for the subscribers. */
  async idle(): Promise<void> {
    await this.#working;
  }

  #newMatchSet(plan: SubscriptionPlan): MatchSet {
    const filter = filterCondition(plan.caller, plan.model, plan.where);
    const matchSet = new MatchSet(plan, filter === always ? undefined : filter, this.context.quota);
    this.#waiting.set(matchSet, []);
    this.#wake();
    return matchSet;
  }

  #wake(): void {
    this.#working ??= this.#work();
  }

  async #work(): Promise<void> {
    // The changes of one transaction arrive one by one.
    await nextTurn();
    while (this.#waiting.size > 0 || this.#backlog.length > 0 || this.#outdated().length > 0) {
      await this.#loadNew();
      await this.#dispatch();
      await this.#refreshOutdated();
      await nextTurn();
    }
    this.#working = undefined;
  }

  #loaded(): MatchSet[] {
    return [...this.#matchSets.values()].filter((matchSet) => !this.#waiting.has(matchSet));
  }

  #outdated(): MatchSet[] {
    return this.#loaded().filter(({ state }) => state !== "current");
  }

  async #loadNew(): Promise<void> {
    for (const [matchSet, waiting] of [...this.#waiting]) {
      await this.context.live();
      try {
        if (matchSet.subscribers.size > 0) await matchSet.load(this.context.feed);
        matchSet.overlapping = new WeakSet(this.#rowChanges());
      } catch (error) {
        for (const subscriber of matchSet.subscribers) subscriber.end(error as Error);
      }
      this.#waiting.delete(matchSet);
      for (const resolve of waiting) resolve();
    }
  }

  #rowChanges(): RowChange[] {
    return this.#backlog.filter((change) => change !== "reset");
  }

  async #dispatch(): Promise<void> {
    const matchSets = this.#loaded();
    const end = this.#backlog.slice(0, batchSize).indexOf("reset");
    const taken = this.#backlog.splice(0, end === -1 ? batchSize : end + 1);
    const changes = taken.filter((change) => change !== "reset");
    let isLost = end !== -1;
    try {
      if (changes.length > 0) await deliver(await this.#classify(matchSets, changes));
    } catch (error) {
      this.#warn(error);
      isLost = true;
    }
    if (isLost) for (const matchSet of matchSets) matchSet.state = "stale";
  }

  async #classify(matchSets: readonly MatchSet[], changes: readonly RowChange[]): Promise<Delivery[]> {
    const { caller, model } = this.plan;
    const statuses = await readStatuses(this.plan, matchSets, changes);
    const isAnyUnmatched = [...statuses.values()].some((rows) =>
      [...rows.values()].some((one) => one !== "matches"),
    );
    // A row may fail to match only because of a later change that has not arrived yet, so wait for those.
    if (isAnyUnmatched) await this.context.feed.catchUp();
    const known = statuses.size > 0 ? [...changes, ...this.#rowChanges()] : changes;
    const later = changes.map(({ id }, index) => known.filter((other, at) => at > index && other.id === id));
    const showsKey = caller.view.models.get(model.name)?.showsKey;
    return matchSets.map((matchSet) => {
      const pending: PendingEvent[] = [];
      for (const [index, change] of changes.entries()) {
        const kind = classifyChange(
          matchSet,
          change,
          later[index] ?? [],
          statuses.get(matchSet)?.get(change.id) ?? "hidden",
        );
        // Without a key, a client cannot tell which of its rows is meant.
        if (kind === "RESET" || (kind && kind !== "INSERTED" && !showsKey)) matchSet.state = "stale";
        else if (kind && matchSet.state !== "stale") pending.push({ kind, change });
      }
      return { subscribers: matchSet.subscribers, pending };
    });
  }

  async #refreshOutdated(): Promise<void> {
    if (this.#outdated().length === 0) return;
    const pause = this.#lastRefresh + refreshIntervalMs - performance.now();
    if (pause > 0) await sleep(pause);
    for (const matchSet of this.#outdated()) {
      const isUnverified = matchSet.state === "unverified";
      matchSet.state = "current";
      try {
        if (isUnverified && (await this.#isUnchanged(matchSet))) continue;
        await matchSet.load(this.context.feed);
      } catch (error) {
        matchSet.clear();
        if (error instanceof RowgateError && error.code === "FORBIDDEN") {
          for (const subscriber of matchSet.subscribers) subscriber.end(error);
        } else this.#warn(error);
      }
      // The RESET follows the load, so that what clients then fetch is no older than the match set.
      for (const subscriber of matchSet.subscribers) subscriber.reset();
    }
    this.#lastRefresh = performance.now();
  }

  async #isUnchanged(matchSet: MatchSet): Promise<boolean> {
    if (!matchSet.complete) return false;
    const ids = await matchSet.readIds();
    await this.context.feed.catchUp();
    return matchSet.agreesWith(ids, new Set(this.#rowChanges().map(({ id }) => id)));
  }

  #warn(error: unknown): void {
    const { caller, model } = this.plan;
    if (this.isEmpty) return;
    caller.backend.logger.warn({ err: error }, `Subscribers to ${model.name} are reset, as a read failed`);
  }
}
