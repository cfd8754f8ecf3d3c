import { tableId, type TableName } from "../catalog/table-info.js";
import type { TableChange } from "../providers/feed.js";
import type { SideEffects, Trigger, Write, Writes } from "../providers/side-effects.js";
import type { WriteKind } from "../sql/find-writes.js";

/** An edit whose rows are known. */
export interface KnownWrite {
  readonly table: TableName;
  readonly kind: WriteKind;
  /** What an update sets; undefined if it may be any column. */
  readonly columns: readonly string[] | undefined;
  /** The columns that identify a row. */
  readonly key: readonly string[];
  /** For a delete: the ids of tables that were found to have no row that refers to the deleted ones. */
  readonly withoutChildren: readonly string[];
}

interface Step extends Omit<Write, "tables"> {
  readonly table: TableName;
}

/** Follows writes through triggers and foreign keys to all that they may change. */
export class WriteTrace {
  readonly #resets = new Map<string, TableChange>();
  /** By table id, the columns that may have changed in the edited rows. Undefined stands for any. */
  readonly #changed = new Map<string, readonly string[] | undefined>();
  #isUnknown = false;

  constructor(private readonly effects: SideEffects) {}

  addKnown(edit: KnownWrite): void {
    this.#follow([{ table: edit.table, kind: edit.kind, columns: edit.columns, sameRow: true }], edit);
  }

  /** Writes whose rows are not known, so that their own tables are reset too. */
  add(writes: Writes): void {
    this.#follow(this.#stepsOf(writes));
  }

  /** One reset for each table in which rows other than the edited ones may have changed. */
  get resets(): TableChange[] {
    const { tables } = this.effects;
    return [...(this.#isUnknown ? tables : this.#resets).keys()].flatMap((id) => {
      const table = tables.get(id);
      return table ? (this.#resets.get(id) ?? { table, kind: "reset" }) : [];
    });
  }

  /** Whether the database may have changed this column of an edited row, beyond what the edit set. */
  mayRewrite(table: TableName, column: string): boolean {
    const id = tableId(table);
    return this.#changed.has(id) && overlap(this.#changed.get(id), [column]);
  }

  #follow(queue: Step[], edit?: KnownWrite): void {
    const seen = new Set<string>();
    for (const [index, step] of queue.entries()) {
      const signature = JSON.stringify(step);
      // A later step that looks like the edit is another write, so the edit is not remembered.
      const isEdit = edit !== undefined && index === 0;
      if (seen.has(signature)) continue;
      if (!isEdit) seen.add(signature);

      const { table, kind, replaces } = step;
      const id = tableId(table);
      const triggers = (this.effects.triggers.get(id) ?? []).filter(({ events }) => events.includes(kind));
      const assigned = assignedBy(triggers);
      const columns = union(step.columns, assigned);
      // The edit returned its rows' keys. A trigger that changes a key later has made it another row.
      const sameRow = isEdit || (step.sameRow === true && !overlap(columns, edit?.key));
      if (!sameRow) {
        const replaced = this.#resets.get(id)?.replaced === true || (kind === "delete" && replaces === true);
        this.#resets.set(id, replaced ? { table, kind: "reset", replaced } : { table, kind: "reset" });
      } else if (kind === "update") {
        const earlier = this.#changed.has(id) ? this.#changed.get(id) : [];
        this.#changed.set(id, union(earlier, isEdit ? assigned : columns));
      }

      const overwrites = replaces === true && kind !== "delete";
      if (overwrites) queue.push({ table, kind: "delete", replaces });
      for (const { foreignKey, writes } of triggers) {
        if (foreignKey && kind === "update" && !overlap(columns, foreignKey.referenced)) continue;
        if (foreignKey && isEdit && edit.withoutChildren.includes(tableId(foreignKey.child))) continue;
        for (const next of this.#stepsOf(writes)) {
          // A statement's OR REPLACE also applies to the statements in its triggers.
          const inherited = overwrites && next.kind !== "delete";
          const staysInRow = sameRow && next.sameRow === true && tableId(next.table) === id;
          queue.push({ ...next, sameRow: staysInRow, replaces: inherited || next.replaces });
        }
      }
    }
  }

  #stepsOf(writes: Writes): Step[] {
    if (writes !== "unknown")
      return writes.flatMap(({ tables, ...write }) => tables.map((table) => ({ ...write, table })));
    this.#isUnknown = true;
    return [];
  }
}

/** A list of columns, where undefined stands for all of them. */
type Columns = readonly string[] | undefined;

function assignedBy(triggers: readonly Trigger[]): Columns {
  return triggers.reduce<Columns>(
    (all, { assigns = [] }) => (assigns === "any" ? undefined : union(all, assigns)),
    [],
  );
}

function union(left: Columns, right: Columns): Columns {
  return left && right && [...new Set([...left, ...right])];
}

function overlap(left: Columns, right: Columns): boolean {
  return (
    !left || !right || left.some((one) => right.some((other) => one.toLowerCase() === other.toLowerCase()))
  );
}
