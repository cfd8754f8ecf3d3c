import { formatText } from "../../../values/codecs.js";
import type { Model } from "../../api/models.js";
import { keyText } from "../../api/row.js";
import { isSortable } from "../../api/search-filter.js";
import { go, type Address } from "../address.js";
import type { Workspace } from "../workspace.js";
import { editCell } from "./cell-editor.js";
import type { Column } from "./columns.js";
import { contentOf, isDeletable, isWritable, linkOf, type Line } from "./line.js";

/** What can be done to the lines and columns of one model's grid, by pointer or by key. */
export class GridActions {
  /** By key, or for a new row by its pending edit. */
  readonly selection = new Map<unknown, Line>();

  constructor(
    private readonly workspace: Workspace,
    private readonly model: Model,
    private readonly view: {
      readonly address: () => Address;
      readonly open: (line: Line) => void;
      readonly redraw: () => void;
    },
  ) {}

  #identity({ stored, pending }: Line): unknown {
    return stored ? keyText(this.model, stored.values) : pending;
  }

  isSelected(line: Line): boolean {
    return this.selection.size > 0 && this.selection.has(this.#identity(line));
  }

  toggleSelected(line: Line): void {
    if (!isDeletable(this.model, line)) return;
    if (!this.selection.delete(this.#identity(line))) this.selection.set(this.#identity(line), line);
    this.view.redraw();
  }

  /** Marks the selected rows for deletion, or else marks or restores `line`. */
  delete(line?: Line): void {
    const { pending } = this.workspace;
    const lines = this.selection.size > 0 ? [...this.selection.values()] : line ? [line] : [];
    const isDeleted = this.selection.size > 0 || !line?.pending?.isDeleted;
    if (pending.isSaving) return;
    this.selection.clear();
    for (const one of lines.filter((candidate) => isDeletable(this.model, candidate))) {
      const edit = one.stored ? pending.open(this.model, one.stored) : one.pending;
      if (edit) pending.settle(Object.assign(edit, { isDeleted }));
    }
  }

  revert({ pending: edit }: Line): void {
    const { pending } = this.workspace;
    if (edit && !pending.isSaving) pending.discard([edit]);
  }

  open(line: Line): void {
    if (line.stored ?? line.pending) this.view.open(line);
  }

  follow(line: Line, column: Column): void {
    const link = linkOf(this.model, line, column);
    if (link) go(link);
  }

  /** Edits the cell if it can be. If not, follows its relation or opens its row. */
  activate(line: Line, column: Column | undefined, cell: Element | null, typed?: string): void {
    const { workspace, model } = this;
    const holder = column?.editable && column.plugin?.name !== "none" ? column.holder : undefined;
    // A stored blob is left to the row's form, which can stream it.
    const isEditable =
      holder && isWritable(model, line, holder) && !(line.stored && holder.type.kind === "Blob");
    if (workspace.pending.isSaving) return;
    if (column && cell && isEditable) void editCell({ workspace, model, line, column, cell, typed });
    else if (typed !== undefined) return;
    else if (column?.relation) this.follow(line, column);
    else this.open(line);
  }

  /** Ascending, then descending, then not at all. `adds` keeps the other columns' order before this one's. */
  sort({ holder }: Column, adds: boolean): void {
    if (!holder || !isSortable(holder.type)) return;
    const address = this.view.address();
    const { sorts = [] } = address;
    const current = sorts.find(({ field }) => field === holder.id);
    const next = current?.descending ? [] : [{ field: holder.id, descending: current !== undefined }];
    const all = current ? sorts.flatMap((sort) => (sort === current ? next : sort)) : [...sorts, ...next];
    go({ ...address, sorts: adds ? all : next });
  }

  textOf(line: Line, { holder }: Column): string {
    const value = holder ? contentOf(line, holder).value : null;
    return holder && value !== null ? formatText(holder.type, value) : "";
  }
}
