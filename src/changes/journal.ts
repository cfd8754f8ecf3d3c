import type { Caller } from "../backend/caller.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import { tableId } from "../catalog/table-info.js";
import { maxRowChanges, type TableChange } from "../providers/feed.js";
import type { Transaction } from "../providers/session.js";
import { deleteCascades, referencesTo } from "./cascades.js";
import { rowId, tableOf, type RowChange } from "./row-change.js";
import { WriteTrace, type KnownWrite } from "./trace-writes.js";
import type { WriteWatch } from "./write-observer.js";

/** Past this many different statements from hooks, a transaction is taken to have written anything. */
const maxStatements = 1000;

/** Records what one transaction does to rows, and publishes one net change for each. */
export class Journal implements WriteWatch {
  readonly #rows = new Map<Model, Map<string, RowChange>>();
  /** The models whose changed rows are too many, or are not known. */
  readonly #resets = new Set<Model>();
  /** Each different write once. Rows whose changes cancel out have fired their triggers all the same. */
  readonly #knownWrites = new Map<string, KnownWrite>();
  /** The models that were written in some way that was not described. */
  readonly #unknownWrites = new Set<Model>();
  readonly #statements = new Set<string>();
  #resetsAll = false;
  /** What `before` learnt, for the `after` that follows it. */
  #locked: readonly Locator[] | undefined;
  #withoutChildren: readonly string[] = [];
  #afterCommit: (() => void) | undefined;

  constructor(
    private readonly caller: Caller,
    /** If not, the transaction is a source's, and its changes go only to this gateway's subscribers. */
    private readonly inDatabase: boolean,
  ) {}

  async before(
    transaction: Transaction,
    model: Model,
    operation: "update" | "delete",
    rows: readonly Locator[],
  ): Promise<void> {
    if (operation === "update") this.#locked = rows;
    else if (this.inDatabase) {
      const reached = await deleteCascades(this.caller, transaction, model, rows);
      this.#withoutChildren = referencesTo([...this.caller.backend.catalog.models.values()], model)
        .filter(([child, { onDelete }]) => onDelete !== "refuse" && !reached.includes(child))
        .map(([child]) => tableId(child.table));
    }
  }

  after(
    model: Model,
    operation: "create" | "update" | "delete",
    rows: readonly Locator[],
    written?: readonly Column[],
  ): void {
    const kind = operation === "create" ? "insert" : operation;
    const changed = written?.map(({ info }) => info.name);
    const write: KnownWrite = {
      table: tableOf(model),
      kind,
      columns: changed,
      key: model.tieBreakers.map(({ info }) => info.name),
      withoutChildren: kind === "delete" ? this.#withoutChildren : [],
    };
    this.#knownWrites.set(JSON.stringify(write), write);
    const locked = kind === "update" ? (this.#locked ?? rows) : [];
    this.#forgetBefore();

    if (rows.length > maxRowChanges) this.#resets.add(model);
    if (this.#resets.has(model)) return;
    const [before, after] = [this.#byId(model, locked), this.#byId(model, rows)];
    if ([...after.keys()].some((id) => !before.has(id))) {
      // Keys were changed. If the database also skipped some rows, nothing tells which.
      if (before.size > after.size) this.#resets.add(model);
      for (const [id, locator] of before)
        if (!after.has(id)) this.#record(model, { kind: "delete", id, locator });
    }
    for (const [id, locator] of after) {
      if (before.has(id)) this.#record(model, { kind: "update", id, locator, changed });
      else this.#record(model, { kind: kind === "delete" ? "delete" : "insert", id, locator });
    }
  }

  reset(model?: Model): void {
    this.#forgetBefore();
    if (!model) this.#resetsAll = true;
    else {
      this.#resets.add(model);
      this.#unknownWrites.add(model);
    }
  }

  ran(text: string): void {
    if (this.#statements.size < maxStatements) this.#statements.add(text);
    else this.#resetsAll = true;
  }

  async beforeCommit(transaction: Transaction): Promise<void> {
    const { feed, hub } = this.caller.backend;
    if (!this.inDatabase) {
      const changes = this.#changes();
      this.#afterCommit = () => {
        hub.changed(changes);
      };
      return;
    }
    const writes = this.#knownWrites.size + this.#unknownWrites.size + this.#statements.size;
    if (writes === 0 && !this.#resetsAll) return;
    const effects = await feed.sideEffects(transaction);
    const trace = new WriteTrace(effects);
    for (const write of this.#knownWrites.values()) trace.addKnown(write);
    const tables = [...this.#unknownWrites].map(tableOf);
    trace.add((["insert", "update", "delete"] as const).map((kind) => ({ tables, kind })));
    for (const text of this.#statements) trace.add(effects.writesOf(text));
    if (this.#resetsAll) trace.add("unknown");
    const changes = this.#changes(trace);
    if (changes.length > 0) this.#afterCommit = await feed.publish(transaction, changes);
  }

  committed(): void {
    const { hub, logger } = this.caller.backend;
    try {
      this.#afterCommit?.();
    } catch (error) {
      // The edit is saved, and its answer must say so.
      logger.warn({ err: error }, "A committed change could not be handed to subscribers, so they are reset");
      hub.missed();
    }
  }

  #forgetBefore(): void {
    this.#locked = undefined;
    this.#withoutChildren = [];
  }

  #byId(model: Model, rows: readonly Locator[]): Map<string, Locator> {
    return new Map(rows.map((locator) => [rowId(this.caller.backend, model, locator), locator]));
  }

  #record(model: Model, change: RowChange): void {
    const rows = this.#rows.get(model) ?? new Map<string, RowChange>();
    this.#rows.set(model, rows);
    const earlier = rows.get(change.id);
    const net = earlier ? combine(earlier, change) : change;
    if (net) rows.set(change.id, net);
    else rows.delete(change.id);
    if (rows.size > maxRowChanges) this.#resets.add(model);
  }

  /** For each table, one reset or the changes to its rows. */
  #changes(trace?: WriteTrace): TableChange[] {
    const own = [...this.#resets].map((model): TableChange => ({ table: tableOf(model), kind: "reset" }));
    const resets = new Map([...own, ...(trace?.resets ?? [])].map((reset) => [tableId(reset.table), reset]));
    const changes: TableChange[] = [];
    for (const [model, rows] of this.#rows) {
      const table = tableOf(model);
      if (resets.has(tableId(table))) continue;
      const rewritten = model.table.columns.flatMap(({ name }) =>
        trace?.mayRewrite(table, name) ? name : [],
      );
      for (const { kind, locator, changed } of rows.values()) {
        const key = model.tieBreakers.map(({ info }, index) => [info.name, locator[index] ?? null] as const);
        changes.push({
          table,
          kind,
          key: Object.fromEntries(key),
          changed: changed && [...new Set([...changed, ...rewritten])],
        });
      }
    }
    return [...changes, ...resets.values()];
  }
}

/** The net effect of two changes to one row. Undefined for a row that nobody outside the transaction ever saw. */
function combine(first: RowChange, second: RowChange): RowChange | undefined {
  if (second.kind === "delete") return first.kind === "insert" ? undefined : second;
  if (first.kind === "insert") return { ...second, kind: "insert", changed: undefined };
  const changed = first.changed && second.changed && [...first.changed, ...second.changed];
  return { ...second, kind: "update", changed };
}
