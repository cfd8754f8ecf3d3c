import type { Feed } from "../providers/feed.js";
import { aliased, rootAlias } from "../reads/column-sql.js";
import { dialectOf, ruleCondition } from "../reads/conditions.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import { where } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";
import { Inputs } from "./inputs.js";
import { readAfresh, type Interest } from "./interest.js";
import type { RowChange } from "./row-change.js";
import type { Subscriber } from "./subscriber.js";

const mostInRoster = 20_000;

/** How many more keys all the rosters of a gateway may hold. */
export interface Room {
  keys: number;
}

/**
 * The keys of the rows that match one filter and that one audience may read. A change tells only a key,
 * and a deleted row cannot be asked about, so this is the proof that a row was theirs.
 */
export class Roster {
  readonly subscribers: Set<Subscriber> = new Set();
  readonly ruleInputs: Inputs = new Inputs();
  /** Those of the rule and the filter together. */
  readonly inputs: Inputs = new Inputs();
  /** A suspect roster may differ from the database, as related rows changed. A stale one owes a RESET. */
  state: "sound" | "suspect" | "stale" = "sound";
  /** Changes that came while the roster was first read, which it may reflect already. */
  overlapping: WeakSet<object> = new WeakSet();
  /** Rows that may have matched for a moment. A change to each is on its way, and will settle it. */
  readonly glimpsed: Set<string> = new Set();
  hasPolicy = false;
  /** If not, a row that is absent may be theirs all the same. */
  complete = false;
  readonly #rule: Sql | undefined;
  #ids = new Set<string>();

  constructor(
    private readonly interest: Interest,
    readonly filter: Sql | undefined,
    private readonly room: Room,
  ) {
    const { caller, model } = interest;
    const rule = caller.view.models.get(model.name)?.read?.where;
    this.#rule = ruleCondition(caller, model, "read");
    this.ruleInputs.addFilter(model, rule);
    this.inputs.addFilter(model, rule).addFilter(model, interest.where, caller.view);
  }

  /** Whether some rows may be hidden from the audience. */
  get isRuled(): boolean {
    return this.#rule !== undefined || this.hasPolicy;
  }

  /** Whether every row is theirs, so that no keys are needed. */
  get isOpen(): boolean {
    return !this.isRuled && this.filter === undefined;
  }

  /** Whether the row was theirs before the change; undefined if that is not known. */
  held(change: RowChange): boolean | undefined {
    if (this.#ids.has(change.id)) return true;
    return change.kind === "insert" || (this.complete && !this.overlapping.has(change)) ? false : undefined;
  }

  add(id: string): void {
    // After the last subscriber has left, nobody would give the room back.
    if (this.#ids.has(id) || this.subscribers.size === 0) return;
    if (this.#ids.size < mostInRoster && this.room.keys > 0) {
      this.#ids.add(id);
      this.room.keys--;
    } else this.complete = false;
  }

  delete(id: string): void {
    if (this.#ids.delete(id)) this.room.keys++;
  }

  clear(): void {
    this.room.keys += this.#ids.size;
    this.#ids = new Set();
    this.glimpsed.clear();
    this.complete = false;
  }

  async load(feed: Feed): Promise<void> {
    const { caller, model } = this.interest;
    this.clear();
    await this.#findHiddenInputs(feed);
    const needsKeys = !this.isOpen && model.kind !== "view" && model.key.length > 0;
    // The database's grants must be tried even where no key is needed.
    const ids = needsKeys || caller.identity ? await this.readIds(needsKeys ? undefined : 0) : [];
    this.complete = needsKeys;
    for (const id of ids) this.add(id);
  }

  /** As the database has them now; one more than a roster may hold if there are too many. */
  async readIds(most: number = mostInRoster + 1): Promise<string[]> {
    const { caller, model } = this.interest;
    const dialect = dialectOf(caller, model);
    const selection = new Selection(model, dialect, caller.view);
    const idOf = new RowSelection(selection).nodeId();
    const conditions = where(dialect.interruption(model, rootAlias), this.#rule, this.filter);
    const limit = dialect.limit(most, 0);
    const statement = sql`select ${selection.list({})} from ${aliased(dialect, model, rootAlias)}${conditions}${limit}`;
    return (await readAfresh(this.interest, false, ({ session }) => session.rows(statement))).map(idOf);
  }

  /** Whether `ids` are exactly the roster's, but for those whose changes are still to be judged. */
  agreesWith(ids: readonly string[], unsettled: ReadonlySet<string>): boolean {
    const found = new Set(ids);
    return [...found, ...this.#ids].every((id) => unsettled.has(id) || found.has(id) === this.#ids.has(id));
  }

  /** What only the database knows: what its views and its policies read. */
  async #findHiddenInputs(feed: Feed): Promise<void> {
    const { caller, model: own } = this.interest;
    const models = [own, ...this.inputs.models].filter(
      ({ kind }) => kind === "view" || (kind === "table" && caller.identity),
    );
    if (models.length === 0) return;
    await readAfresh(this.interest, false, async ({ session }) => {
      for (const model of models) {
        if (model.kind === "view") this.inputs.addTables(await feed.viewInputs(session, model.table));
        const policies = caller.identity && (await feed.policyInputs(session, model.table));
        if (model === own) this.hasPolicy = policies !== undefined;
        if (!policies) continue;
        if (model === own) for (const inputs of [this.ruleInputs, this.inputs]) inputs.addPolicies(policies);
        if (this.inputs.models.has(model)) this.inputs.addPolicies(policies, model);
      }
    });
  }
}
