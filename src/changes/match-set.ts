import type { Feed } from "../providers/feed.js";
import { dialectOf, ruleCondition } from "../reads/conditions.js";
import { RowSelection } from "../reads/row-selection.js";
import { selectVisible } from "../reads/select.js";
import { Selection } from "../reads/selection.js";
import type { Sql } from "../sql/sql.js";
import { Dependencies } from "./dependencies.js";
import type { RowChange } from "./row-change.js";
import type { Subscriber } from "./subscriber.js";
import { readAfresh, type SubscriptionPlan } from "./subscription-plan.js";

const maxKeysInSet = 20_000;

/** How many more keys all the match sets of a gateway may hold. */
export interface KeyQuota {
  remaining: number;
}

/**
 * The keys of the rows that match one filter and that one group may read. A change holds only a key, and a
 * deleted row cannot be queried, so only this set can tell whether the subscribers could see the row.
 */
export class MatchSet {
  readonly subscribers: Set<Subscriber> = new Set();
  readonly ruleDependencies: Dependencies = new Dependencies();
  /** What the rule and the filter read, together. */
  readonly dependencies: Dependencies = new Dependencies();
  /**
   * "unverified": related rows changed, so the keys must be compared with the database. "stale": changes were
   * missed, so the keys must be loaded again and a RESET sent.
   */
  state: "current" | "unverified" | "stale" = "current";
  /** Changes that arrived during the first load. The keys may reflect them already. */
  overlapping: WeakSet<object> = new WeakSet();
  /** Rows that may have matched between two changes. The later change decides what is sent. */
  readonly maybeMatched: Set<string> = new Set();
  hasPolicy = false;
  /** Whether the set holds every matching key. If not, an absent key proves nothing. */
  complete = false;
  readonly #rule: Sql | undefined;
  #ids = new Set<string>();

  constructor(
    private readonly plan: SubscriptionPlan,
    readonly filter: Sql | undefined,
    private readonly quota: KeyQuota,
  ) {
    const { caller, model } = plan;
    const rule = caller.view.models.get(model.name)?.read?.where;
    this.#rule = ruleCondition(caller, model, "read");
    this.ruleDependencies.addFilter(model, rule);
    this.dependencies.addFilter(model, rule).addFilter(model, plan.where, caller.view);
  }

  /** Whether some rows may be hidden from the group. */
  get isRestricted(): boolean {
    return this.#rule !== undefined || this.hasPolicy;
  }

  /** Whether there is neither a rule nor a filter, so that no keys are needed. */
  get matchesAll(): boolean {
    return !this.isRestricted && this.filter === undefined;
  }

  /** Whether the row matched before the change; undefined if that is not known. */
  contained(change: RowChange): boolean | undefined {
    if (this.#ids.has(change.id)) return true;
    return change.kind === "insert" || (this.complete && !this.overlapping.has(change)) ? false : undefined;
  }

  add(id: string): void {
    // After the last subscriber has left, nobody would give the quota back.
    if (this.#ids.has(id) || this.subscribers.size === 0) return;
    if (this.#ids.size < maxKeysInSet && this.quota.remaining > 0) {
      this.#ids.add(id);
      this.quota.remaining--;
    } else this.complete = false;
  }

  delete(id: string): void {
    if (this.#ids.delete(id)) this.quota.remaining++;
  }

  clear(): void {
    this.quota.remaining += this.#ids.size;
    this.#ids = new Set();
    this.maybeMatched.clear();
    this.complete = false;
  }

  async load(feed: Feed): Promise<void> {
    const { caller, model } = this.plan;
    this.clear();
    await this.#addDatabaseDependencies(feed);
    const needsKeys = !this.matchesAll && model.kind !== "view" && model.key.length > 0;
    // Even if no keys are needed, the query finds out whether the role may select from the table.
    const ids = needsKeys || caller.identity ? await this.readIds(needsKeys ? undefined : 0) : [];
    this.complete = needsKeys;
    for (const id of ids) this.add(id);
  }

  /** The ids of the rows that match now. If there are too many, it stops at one more than a set may hold. */
  async readIds(count: number = maxKeysInSet + 1): Promise<string[]> {
    const { caller, model } = this.plan;
    const dialect = dialectOf(caller, model);
    const selection = new Selection(model, dialect, caller.view);
    const idOf = new RowSelection(selection).nodeId();
    const statement = selectVisible(caller, model, {
      list: [selection.list({})],
      where: [this.filter],
      limit: count,
    });
    return (await readAfresh(this.plan, false, ({ session }) => session.rows(statement))).map(idOf);
  }

  /** Whether the set holds exactly `ids`, apart from rows whose changes are still in the backlog. */
  agreesWith(ids: readonly string[], pending: ReadonlySet<string>): boolean {
    const found = new Set(ids);
    return [...found, ...this.#ids].every((id) => pending.has(id) || found.has(id) === this.#ids.has(id));
  }

  /** Adds what the database's views and policies read, which the configuration does not show. */
  async #addDatabaseDependencies(feed: Feed): Promise<void> {
    const { caller, model: own } = this.plan;
    const models = [own, ...this.dependencies.models].filter(
      ({ kind }) => kind === "view" || (kind === "table" && caller.identity),
    );
    if (models.length === 0) return;
    await readAfresh(this.plan, false, async ({ session }) => {
      for (const model of models) {
        if (model.kind === "view")
          this.dependencies.addTables(await feed.viewDependencies(session, model.table));
        const policies = caller.identity && (await feed.policyDependencies(session, model.table));
        if (model === own) this.hasPolicy = policies !== undefined;
        if (!policies) continue;
        if (model === own)
          for (const dependencies of [this.ruleDependencies, this.dependencies])
            dependencies.addPolicies(policies);
        if (this.dependencies.models.has(model)) this.dependencies.addPolicies(policies, model);
      }
    });
  }
}
