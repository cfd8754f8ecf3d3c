import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { RowgateError } from "../errors/rowgate-error.js";
import { tableId, type Feed, type TableChange } from "../providers/feed.js";
import { filterCondition } from "../reads/conditions.js";
import { always } from "../sql/conditions.js";
import { stringifyExactJson } from "../values/exact-json.js";
import { deliver, type Delivery, type Verdict } from "./deliver.js";
import type { Interest } from "./interest.js";
import { judge } from "./judge.js";
import { Roster, type Room } from "./roster.js";
import { tableOf, type RowChange } from "./row-change.js";
import { readStandings } from "./standings.js";
import type { Subscriber } from "./subscriber.js";

const batchSize = 100;
const longestBacklog = 10_000;
/** Reading rosters again, and the fetches that a RESET causes, happen at most this often. */
const repairIntervalMs = 100;

export interface Surroundings {
  readonly feed: Feed;
  readonly room: Room;
  /** Settles when the feed is being followed. */
  live(): Promise<void>;
}

/** The subscribers to one model who may read the same rows. Its changes are worked through in order. */
export class Audience {
  readonly table: string;
  readonly #rosters = new Map<string, Roster>();
  /** Who waits for each new roster to be read. */
  readonly #waiting = new Map<Roster, (() => void)[]>();
  #backlog: (RowChange | "reset")[] = [];
  #working: Promise<void> | undefined;
  #lastRepair = -Infinity;

  constructor(
    readonly interest: Interest,
    private readonly surroundings: Surroundings,
  ) {
    this.table = tableId(tableOf(interest.model));
  }

  get isEmpty(): boolean {
    return this.#rosters.size === 0;
  }

  /** `ready` settles when no later change can be missed, or when the subscriber has been ended. */
  join(subscriber: Subscriber): { readonly ready: Promise<void>; readonly leave: () => void } {
    const { interest } = subscriber;
    const key = stringifyExactJson([interest.where]);
    const roster = this.#rosters.get(key) ?? this.#newRoster(interest);
    this.#rosters.set(key, roster);
    roster.subscribers.add(subscriber);
    const ready = new Promise<void>((resolve) => {
      if (!this.#waiting.get(roster)?.push(resolve)) resolve();
    });
    const leave = (): void => {
      roster.subscribers.delete(subscriber);
      if (roster.subscribers.size > 0) return;
      roster.clear();
      this.#rosters.delete(key);
    };
    return { ready, leave };
  }

  /** A change to the audience's own model. */
  receive(change: RowChange | "reset"): void {
    if (this.#backlog.length >= longestBacklog) this.#backlog = ["reset"];
    else if (change !== "reset" || this.#backlog.at(-1) !== "reset") this.#backlog.push(change);
    this.#wake();
  }

  /** A change to any table, which may move rows in or out through a relation, a policy or a view. */
  notice(table: string, change: TableChange): void {
    for (const roster of this.#rosters.values()) {
      if (roster.state === "stale" || !roster.inputs.dependsOn(table, change)) continue;
      roster.state = "suspect";
      this.#wake();
    }
  }

  /** Settles when all that has been received is with the subscribers. */
  async idle(): Promise<void> {
    await this.#working;
  }

  #newRoster(interest: Interest): Roster {
    const filter = filterCondition(interest.caller, interest.model, interest.where);
    const roster = new Roster(interest, filter === always ? undefined : filter, this.surroundings.room);
    this.#waiting.set(roster, []);
    this.#wake();
    return roster;
  }

  #wake(): void {
    this.#working ??= this.#work();
  }

  async #work(): Promise<void> {
    // The changes of one transaction arrive one by one.
    await nextTurn();
    while (this.#waiting.size > 0 || this.#backlog.length > 0 || this.#unsound().length > 0) {
      await this.#admit();
      await this.#dispatch();
      await this.#repair();
      await nextTurn();
    }
    this.#working = undefined;
  }

  #admitted(): Roster[] {
    return [...this.#rosters.values()].filter((roster) => !this.#waiting.has(roster));
  }

  #unsound(): Roster[] {
    return this.#admitted().filter(({ state }) => state !== "sound");
  }

  async #admit(): Promise<void> {
    for (const [roster, waiting] of [...this.#waiting]) {
      await this.surroundings.live();
      try {
        if (roster.subscribers.size > 0) await roster.load(this.surroundings.feed);
        roster.overlapping = new WeakSet(this.#rowChanges());
      } catch (error) {
        for (const subscriber of roster.subscribers) subscriber.end(error as Error);
      }
      this.#waiting.delete(roster);
      for (const resolve of waiting) resolve();
    }
  }

  #rowChanges(): RowChange[] {
    return this.#backlog.filter((change) => change !== "reset");
  }

  async #dispatch(): Promise<void> {
    const rosters = this.#admitted();
    const end = this.#backlog.slice(0, batchSize).indexOf("reset");
    const taken = this.#backlog.splice(0, end === -1 ? batchSize : end + 1);
    const changes = taken.filter((change) => change !== "reset");
    let isLost = end !== -1;
    try {
      if (changes.length > 0) await deliver(await this.#judge(rosters, changes));
    } catch (error) {
      this.#warn(error);
      isLost = true;
    }
    if (isLost) for (const roster of rosters) roster.state = "stale";
  }

  async #judge(rosters: readonly Roster[], changes: readonly RowChange[]): Promise<Delivery[]> {
    const { caller, model } = this.interest;
    const standings = await readStandings(this.interest, rosters, changes);
    const isAnyOut = [...standings.values()].some((rows) =>
      [...rows.values()].some((one) => one !== "matches"),
    );
    // A row may be out only because of a change that is still on its way.
    if (isAnyOut) await this.surroundings.feed.catchUp();
    const known = standings.size > 0 ? [...changes, ...this.#rowChanges()] : changes;
    const later = changes.map(({ id }, index) => known.filter((other, at) => at > index && other.id === id));
    const showsKey = caller.view.models.get(model.name)?.showsKey;
    return rosters.map((roster) => {
      const verdicts: Verdict[] = [];
      for (const [index, change] of changes.entries()) {
        const kind = judge(
          roster,
          change,
          later[index] ?? [],
          standings.get(roster)?.get(change.id) ?? "hidden",
        );
        // Without a key, a client cannot tell which of its rows is meant.
        if (kind === "RESET" || (kind && kind !== "INSERTED" && !showsKey)) roster.state = "stale";
        else if (kind && roster.state !== "stale") verdicts.push({ kind, change });
      }
      return { subscribers: roster.subscribers, verdicts };
    });
  }

  async #repair(): Promise<void> {
    if (this.#unsound().length === 0) return;
    const pause = this.#lastRepair + repairIntervalMs - performance.now();
    if (pause > 0) await sleep(pause);
    for (const roster of this.#unsound()) {
      const isSuspect = roster.state === "suspect";
      roster.state = "sound";
      try {
        if (isSuspect && (await this.#isUnmoved(roster))) continue;
        await roster.load(this.surroundings.feed);
      } catch (error) {
        roster.clear();
        if (error instanceof RowgateError && error.code === "FORBIDDEN") {
          for (const subscriber of roster.subscribers) subscriber.end(error);
        } else this.#warn(error);
      }
      // Only now, so that what clients fetch is no older than the roster.
      for (const subscriber of roster.subscribers) subscriber.reset();
    }
    this.#lastRepair = performance.now();
  }

  async #isUnmoved(roster: Roster): Promise<boolean> {
    if (!roster.complete) return false;
    const ids = await roster.readIds();
    await this.surroundings.feed.catchUp();
    return roster.agreesWith(ids, new Set(this.#rowChanges().map(({ id }) => id)));
  }

  #warn(error: unknown): void {
    const { caller, model } = this.interest;
    if (this.isEmpty) return;
    caller.backend.logger.warn({ err: error }, `Subscribers to ${model.name} are reset, as a read failed`);
  }
}
