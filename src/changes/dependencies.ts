import type { RoleView } from "../access/role-view.js";
import type { Column, Model } from "../catalog/model.js";
import { tableId, type TableName } from "../catalog/table-info.js";
import type { RuleFilter } from "../config/config.js";
import type { PolicyDependencies, TableChange } from "../providers/feed.js";
import { tableOf } from "./row-change.js";

type Change = Pick<TableChange, "kind" | "changed" | "kept">;

/** The columns of one table that a condition reads. */
class ReadColumns {
  readonly names = new Set<string>();
  all = false;

  add(model: Model, columns: readonly Column[]): void {
    for (const column of columns) {
      this.names.add(column.info.name);
      // A generated column's inputs are not known, so any column may change it.
      this.all ||= column.info.generated && !model.key.includes(column);
    }
  }

  areTouchedBy({ kind, changed, kept }: Change): boolean {
    if (kind !== "update" || this.all) return true;
    return [...this.names].some((name) => !kept?.includes(name) && (changed?.includes(name) ?? true));
  }
}

/** The columns and tables that a condition reads, and so the changes that can alter which rows meet it. */
export class Dependencies {
  readonly own: ReadColumns = new ReadColumns();
  /** By table id, what is read of other rows. */
  readonly related: Map<string, ReadColumns> = new Map();
  /** The models that are reached through relations. */
  readonly models: Set<Model> = new Set();

  /** `filter` is valid. With `view`, related rows count only if that role may read them, as in a client's filter. */
  addFilter(model: Model, filter: unknown, view?: RoleView, columns = this.own): this {
    for (const [name, part] of Object.entries((filter ?? {}) as RuleFilter)) {
      if (part === undefined) continue;
      const [column, relation] = [model.columns.get(name), model.relations.get(name)];
      if (column) columns.add(model, [column]);
      else if (relation) {
        const { target } = relation;
        const related = this.#relatedColumns(tableId(tableOf(target)));
        this.models.add(target);
        columns.add(model, relation.columns);
        related.add(target, relation.targetColumns);
        const filters: unknown[] = relation.kind === "children" ? Object.values(part ?? {}) : [part];
        for (const inner of filters) this.addFilter(target, inner, view, related);
        this.addFilter(target, view?.models.get(target.name)?.read?.where, undefined, related);
      } else {
        for (const inner of [part].flat()) this.addFilter(model, inner, view, columns);
      }
    }
    return this;
  }

  /** Adds what the policies read: those of the subscribed model, or else those of `related`. */
  addPolicies(policies: PolicyDependencies, related?: Model): void {
    const columns = related ? this.#relatedColumns(tableId(tableOf(related))) : this.own;
    for (const name of policies.columns ?? []) columns.names.add(name);
    columns.all ||= !policies.columns;
    this.addTables(policies.otherTables);
  }

  addTables(tables: readonly TableName[]): void {
    for (const table of tables) this.#relatedColumns(tableId(table)).all = true;
  }

  /** Whether a change to a row of this table may alter which other rows meet the condition. */
  dependsOn(table: string, change: Change): boolean {
    return this.related.get(table)?.areTouchedBy(change) ?? false;
  }

  #relatedColumns(table: string): ReadColumns {
    const columns = this.related.get(table) ?? new ReadColumns();
    this.related.set(table, columns);
    return columns;
  }
}
