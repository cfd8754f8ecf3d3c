import type { Feed } from "../providers/feed.js";
import { aliased, rootAlias } from "../reads/column-sql.js";
import { dialectOf, ruleCondition } from "../reads/conditions.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import { where } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";
import { Dependencies } from "./dependencies.js";
import { readAfresh, type SubscriptionPlan } from "./subscription-plan.js";
import type { RowChange } from "./row-change.js";
import type { Subscriber } from "./subscriber.js";

const maxKeysInSet = 20_000;

/** How many more keys all the match sets of a gateway may hold. */
export interface KeyQuota {
  remaining: number;
}

/**
 * The keys of the rows that match one filter and that one group may read. A change tells only a key,
 * and a deleted row cannot be asked about, so this is the proof that a row was theirs.
 */
export class MatchSet {
  readonly subscribers: Set<Subscriber> = new Set();
  readonly ruleDependencies: Dependencies = new Dependencies();
  /** Those of the rule and the filter together. */
  readonly dependencies: Dependencies = new Dependencies();
  /** A suspect match set may differ from the database, as related rows changed. A stale one owes a RESET. */
  state: "current" | "unverified" | "stale" = "current";
  /** Changes that came while the match set was first read, which it may reflect already. */
  overlapping: WeakSet<object> = new WeakSet();
  /** Rows that may have matched for a moment. A change to each is on its way, and will settle it. */
  readonly maybeMatched: Set<string> = new Set();
  hasPolicy = false;
  /** If not, a row that is absent may be theirs all the same. */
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

  /** Whether every row is theirs, so that no keys are needed. */
  get matchesAll(): boolean {
    return !this.isRestricted && this.filter === undefined;
  }

  /** Whether the row was theirs before the change; undefined if that is not known. */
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
    // The database's grants must be tried even where no key is needed.
    const ids = needsKeys || caller.identity ? await this.readIds(needsKeys ? undefined : 0) : [];
    this.complete = needsKeys;
    for (const id of ids) this.add(id);
  }

  /** As the database has them now; one more than a match set may hold if there are too many. */
  async readIds(most: number = maxKeysInSet + 1): Promise<string[]> {
    const { caller, model } = this.plan;
    const dialect = dialectOf(caller, model);
    const selection = new Selection(model, dialect, caller.view);
    const idOf = new RowSelection(selection).nodeId();
    const conditions = where(dialect.interruption(model, rootAlias), this.#rule, this.filter);
    const limit = dialect.limit(most, 0);
    const statement = sql`select ${selection.list({})} from ${aliased(dialect, model, rootAlias)}${conditions}${limit}`;
    return (await readAfresh(this.plan, false, ({ session }) => session.rows(statement))).map(idOf);
  }

  /** Whether `ids` are exactly the match set's, but for those whose changes are still to be judged. */
  agreesWith(ids: readonly string[], unsettled: ReadonlySet<string>): boolean {
    const found = new Set(ids);
    return [...found, ...this.#ids].every((id) => unsettled.has(id) || found.has(id) === this.#ids.has(id));
  }

  /** What only the database knows: what its views and its policies read. */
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
