import type { Caller } from "../backend/caller.js";
import type { WriteWatch } from "./write-observer.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import { maxRowChanges, type TableChange } from "../providers/feed.js";
import type { Transaction } from "../providers/provider.js";
import { deleteCascades, updateCascades } from "./cascades.js";
import { rowId, tableOf, type RowChange } from "./row-change.js";
import { foldedName, writesIn, type SideEffects, type Write } from "./side-effects.js";

export interface Outlet {
  sideEffects(transaction: Transaction, models: readonly Model[]): Promise<SideEffects>;
  /** Gives the function to call after the commit. */
  publish(transaction: Transaction, changes: readonly TableChange[]): Promise<() => void>;
  /** For committed changes to models that are not in the database. */
  deliver(changes: readonly TableChange[]): void;
}

/** What one transaction does to rows, as one net change for each. */
export class Journal implements WriteWatch {
  readonly #rows = new Map<Model, Map<string, RowChange>>();
  readonly #resets = new Set<Model>();
  /** The writes whose rows are not known. */
  readonly #unfollowed = new Map<string, Write>();
  #resetsAll = false;
  #locked: readonly Locator[] | undefined;
  #afterCommit: (() => void) | undefined;

  constructor(
    private readonly caller: Caller,
    private readonly outlet: Outlet,
    /** If not, the transaction is a source's. */
    private readonly inDatabase: boolean,
  ) {}

  async before(
    transaction: Transaction,
    model: Model,
    operation: "update" | "delete",
    rows: readonly Locator[],
  ): Promise<void> {
    if (operation === "update") this.#locked = rows;
    else if (this.inDatabase) this.#spreadTo(await deleteCascades(this.caller, transaction, model, rows));
  }

  after(
    model: Model,
    operation: "create" | "update" | "delete",
    rows: readonly Locator[],
    written?: readonly Column[],
  ): void {
    const locked = operation === "update" ? (this.#locked ?? rows) : [];
    const changed = written?.map(({ info }) => info.name);
    if (operation === "update") {
      this.#locked = undefined;
      if (this.inDatabase) this.#spreadTo(updateCascades(this.caller, model, changed));
    }
    if (rows.length > maxRowChanges) this.#resets.add(model);
    if (this.#resets.has(model)) return;
    const [before, after] = [this.#byId(model, locked), this.#byId(model, rows)];
    if ([...after.keys()].some((id) => !before.has(id))) {
      // Keys were changed. If the database also passed over some rows, nothing tells which.
      if (before.size > after.size) this.#resets.add(model);
      for (const [id, locator] of before)
        if (!after.has(id)) this.#note(model, { kind: "delete", id, locator });
    }
    for (const [id, locator] of after) {
      if (before.has(id)) this.#note(model, { kind: "update", id, locator, changed });
      else this.#note(model, { kind: operation === "delete" ? "delete" : "insert", id, locator });
    }
  }

  reset(model?: Model): void {
    if (!model) this.#resetsAll = true;
    else this.#resets.add(model);
    // A load that replaces or updates rows can cascade.
    if (model && this.inDatabase) this.#spreadTo([model]);
  }

  ran(text: string): void {
    const writes = writesIn(text);
    this.#noteUnfollowed(writes);
    this.#resetsAll ||= writes.length === 0 && !/^\s*(?:select|with|values)\b/i.test(text);
  }

  async beforeCommit(transaction: Transaction): Promise<void> {
    const written = [...new Set([...this.#rows.keys(), ...this.#resets])];
    if (!this.inDatabase) {
      const changes = written.flatMap((model) => this.#changesOf(model, []));
      this.#afterCommit = () => {
        this.outlet.deliver(changes);
      };
      return;
    }
    if (written.length === 0 && this.#unfollowed.size === 0 && !this.#resetsAll) return;
    const tables = [...this.caller.backend.catalog.models.values()].filter(({ kind }) => kind === "table");
    const effects = await this.outlet.sideEffects(transaction, tables);
    const triggered = written.flatMap((model) =>
      [...new Set(this.#changesOf(model, []).map(({ kind }) => kind))].flatMap((kind) =>
        effects.triggered(model, kind),
      ),
    );
    const reached = this.#resetsAll ? tables : effects.reached([...this.#unfollowed.values(), ...triggered]);
    for (const model of reached) this.#resets.add(model);
    const changes = [...new Set([...written, ...reached])].flatMap((model) =>
      this.#changesOf(model, effects.touchedUp(model)),
    );
    if (changes.length > 0) this.#afterCommit = await this.outlet.publish(transaction, changes);
  }

  committed(): void {
    this.#afterCommit?.();
  }

  #spreadTo(models: readonly Model[]): void {
    this.#noteUnfollowed(models.map((model) => ({ table: foldedName(model), kind: "reset" })));
  }

  #noteUnfollowed(writes: readonly Write[]): void {
    for (const { table, kind } of writes) this.#unfollowed.set(`${kind} ${table}`, { table, kind });
  }

  #byId(model: Model, rows: readonly Locator[]): Map<string, Locator> {
    return new Map(rows.map((locator) => [rowId(this.caller.backend, model, locator), locator]));
  }

  #note(model: Model, change: RowChange): void {
    const rows = this.#rows.get(model) ?? new Map<string, RowChange>();
    this.#rows.set(model, rows);
    const earlier = rows.get(change.id);
    const net = earlier ? combine(earlier, change) : change;
    if (net) rows.set(change.id, net);
    else rows.delete(change.id);
    if (rows.size > maxRowChanges) this.#resets.add(model);
  }

  #changesOf(model: Model, touchedUp: readonly string[]): TableChange[] {
    const table = tableOf(model);
    if (this.#resets.has(model)) return [{ table, kind: "reset" }];
    return [...(this.#rows.get(model)?.values() ?? [])].map(({ kind, locator, changed }) => ({
      table,
      kind,
      key: Object.fromEntries(
        model.tieBreakers.map(({ info }, index) => [info.name, locator[index] ?? null]),
      ),
      changed: changed && [...new Set([...changed, ...touchedUp])],
    }));
  }
}

/** Undefined for a row that nobody outside the transaction ever saw. */
function combine(first: RowChange, second: RowChange): RowChange | undefined {
  if (second.kind === "delete") return first.kind === "insert" ? undefined : second;
  if (first.kind === "insert") return { ...second, kind: "insert", changed: undefined };
  const changed = first.changed && second.changed && [...first.changed, ...second.changed];
  return { ...second, kind: "update", changed };
}
