import { Emitter } from "../../../sets/emitter.js";
import { isSameContent, type Content } from "../../../sets/holder-state.js";
import type { Problem } from "../../api/api-error.js";
import type { Model } from "../../api/models.js";
import { keyText, type Row } from "../../api/row.js";

/** The unsaved edit of one row. */
export interface PendingRow {
  readonly model: Model;
  /** The row as it was when it was first edited. Absent for a new one. */
  stored: Row | undefined;
  readonly changes: Map<string, Content>;
  /** As `Row.labels`, for foreign keys that were changed. */
  readonly labels: Map<string, string | undefined>;
  isDeleted: boolean;
  /** Why the last save refused it. */
  problems: readonly Problem[];
  /** The row as somebody else has left it, after a conflict. */
  theirs?: Row | undefined;
}

/** The inserts, edits and deletes that have been made in the grid, of any model, in the order of their making. */
export class PendingEdits {
  /** `saved` follows any write of this page, after which rows must be read again. */
  readonly events = new Emitter<{ change: undefined; saved: undefined }>();
  /** Refusals of the batch as a whole. */
  problems: readonly Problem[] = [];
  isSaving = false;
  readonly #rows = new Map<unknown, PendingRow>();

  get rows(): PendingRow[] {
    return [...this.#rows.values()];
  }

  rowsOf(modelName: string): PendingRow[] {
    return this.rows.filter(({ model }) => model.name === modelName);
  }

  find(model: Model, row: Row): PendingRow | undefined {
    return this.#rows.get(identity(model, row));
  }

  /** The edit of a stored row, or without one a new row. Call `settle` after changing it. */
  open(model: Model, stored?: Row): PendingRow {
    const fresh: PendingRow = {
      model,
      stored,
      changes: new Map(),
      labels: new Map(),
      isDeleted: false,
      problems: [],
    };
    const key = stored ? identity(model, stored) : fresh;
    const pending = this.#rows.get(key) ?? fresh;
    this.#rows.set(key, pending);
    return pending;
  }

  /** Drops changes that equal the stored values, and clears the errors of the last save. */
  settle(pending: PendingRow): void {
    const { model, stored, changes } = pending;
    for (const [id, content] of changes) {
      const holder = model.row.get(id);
      const original = stored
        ? { value: stored.values[id] ?? null, isDefault: false }
        : holder && { value: holder.value, isDefault: holder.isDefault };
      if (holder && original && isSameContent(holder, content, original)) changes.delete(id);
    }
    pending.problems = this.problems = [];
    pending.theirs = undefined;
    if (stored ? changes.size === 0 && !pending.isDeleted : pending.isDeleted) this.discard([pending]);
    else this.announce();
  }

  discard(rows: readonly PendingRow[]): void {
    const gone = new Set(rows);
    for (const [key, row] of this.#rows) if (gone.has(row)) this.#rows.delete(key);
    this.problems = [];
    this.announce();
  }

  announce(): void {
    this.events.emit("change", undefined);
  }
}

function identity(model: Model, { values }: Row): string {
  return `${model.name} ${keyText(model, values) ?? ""}`;
}
