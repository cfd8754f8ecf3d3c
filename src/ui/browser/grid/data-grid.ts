import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { repeat } from "lit/directives/repeat.js";
import type { Model } from "../../api/models.js";
import { defineElement, LightElement } from "../../shared/light-element.js";
import type { Sort } from "../address.js";
import type { PendingRow } from "../pending/pending-edits.js";
import { saveEdits } from "../pending/save-edits.js";
import type { Workspace } from "../workspace.js";
import { columnsOf, fitWidth, type Column } from "./columns.js";
import type { GridActions } from "./grid-actions.js";
import { placeAfterKey, type Place } from "./grid-keys.js";
import { isWritable, type Line } from "./line.js";
import { cellId, minColumnWidth, renderHeadings, renderLine } from "./render-line.js";
import type { RowPages } from "./row-pages.js";
import { rowHeight, ScaledScroll } from "./scaled-scroll.js";

const gutterWidth = 68;
/** Extra rows drawn outside the view, as the browser scrolls before it sends the event. */
const spareRows = 8;

/** Draws only the rows in view. The grid itself has the focus, and names its active cell. */
export class DataGrid extends LightElement {
  // Any update of the view may have changed what the pages and the pending edits hold.
  static override properties = { pages: { attribute: false, hasChanged: (): boolean => true } };
  declare pages: RowPages;
  declare workspace: Workspace;
  declare model: Model;
  declare actions: GridActions;
  declare sorts: readonly Sort[];
  #columns: Column[] | undefined;
  #isFitted = false;
  #generation = 0;
  /** Whether a pointer has made a cell active yet. */
  #isPointedAt = false;
  #added: readonly PendingRow[] = [];
  #active: Place = { row: 0, column: 0 };
  readonly #redraw = (): void => {
    this.requestUpdate();
  };
  readonly #scroll = new ScaledScroll(() => this.#element, this.#redraw);
  readonly #resizing = new ResizeObserver(this.#redraw);

  get #element(): HTMLElement | null {
    return this.querySelector(".grid");
  }

  get #rowCount(): number {
    return (
      this.#added.length + (this.pages.isLoaded || this.pages.failure !== undefined ? this.pages.length : 12)
    );
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resizing.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resizing.disconnect();
  }

  /** Adds a pending row above the stored ones, and puts the focus on its first value that must be given. */
  async addRow(): Promise<void> {
    const { pending } = this.workspace;
    const line = { stored: undefined, pending: pending.open(this.model) };
    pending.announce();
    await this.updateComplete;
    const isNeeded = ({ holder }: Column): boolean =>
      holder !== undefined && isWritable(this.model, line, holder) && !holder.canBeDefault;
    this.#element?.focus();
    await this.#moveTo({
      row: this.#added.indexOf(line.pending),
      column: Math.max(0, this.#columns?.findIndex(isNeeded) ?? 0),
    });
  }

  #lineAt(row: number): Line {
    const stored = row < this.#added.length ? undefined : this.pages.at(row - this.#added.length);
    return { stored, pending: stored ? this.workspace.pending.find(this.model, stored) : this.#added[row] };
  }

  protected override willUpdate(changed: PropertyValues): void {
    const { pages } = this;
    if (changed.has("pages")) this.#generation++;
    this.#added = this.workspace.pending.rowsOf(this.model.name).filter(({ stored }) => !stored);
    this.#columns ??= columnsOf(this.model);
    if (!this.#isFitted) {
      const sample = Array.from({ length: 100 }, (_, position) => pages.at(position) ?? []).flat();
      for (const column of this.#columns) column.width = fitWidth(column, sample);
      this.#isFitted = sample.length > 0;
    }
    this.#scroll.resize(this.#rowCount);
    if (changed.has("pages") && changed.get("pages") !== pages) {
      this.#scroll.moveTo(0);
      this.#active = { ...this.#active, row: Math.min(this.#active.row, 0) };
    }
  }

  protected override render(): TemplateResult {
    const { model, actions, pages } = this;
    const columns = this.#columns ?? [];
    const scroll = this.#scroll;
    const first = Math.max(0, Math.floor(scroll.offset / rowHeight) - spareRows);
    const end = Math.min(
      this.#rowCount,
      Math.ceil((scroll.offset + scroll.viewHeight) / rowHeight) + spareRows,
    );
    const rows = Array.from({ length: Math.max(0, end - first) }, (_, index) => first + index);
    const active = this.#active;
    const view = { model, columns, actions, active, redraw: this.#redraw };
    const widths = [gutterWidth, ...columns.map(({ width }) => width)];
    // A scroll draws only the rows that come into view.
    const drawLine = (row: number): unknown =>
      guard([this.#generation, active.row === row && active.column], () =>
        renderLine(view, this.#lineAt(row), row),
      );
    pages.want(first - this.#added.length, end - this.#added.length);
    return html`<div
      class="grid"
      role="grid"
      tabindex="0"
      aria-label=${model.title}
      aria-rowcount=${pages.total === undefined ? -1 : this.#rowCount + 1}
      aria-busy=${!pages.isLoaded && pages.failure === undefined}
      aria-activedescendant=${active.row === -1 || rows.includes(active.row) ? cellId(active) : nothing}
      .style=${`--columns: ${widths.join("px ")}px; --width: ${widths.reduce((sum, width) => sum + width)}px`}
      @scroll=${scroll.onScroll}
      @wheel=${{ handleEvent: scroll.onWheel, passive: false }}
      @touchstart=${{ handleEvent: scroll.onTouch, passive: true }}
      @keydown=${this.#onKey}
      @click=${this.#onClick}
    >
      ${renderHeadings(view, this.sorts)}
      <div class="extent" .style=${`height: ${scroll.height}px`}>
        <div role="rowgroup" .style=${`top: ${scroll.topOf(first)}px`}>
          ${repeat(rows, (row) => row, drawLine)}
        </div>
      </div>
    </div>`;
  }

  async #moveTo(place: Place): Promise<Element | null> {
    this.#active = place;
    if (place.row >= 0) this.#scroll.reveal(place.row);
    this.requestUpdate();
    await this.updateComplete;
    const grid = this.#element;
    const cell = this.querySelector<HTMLElement>(`#${cellId(place)}`);
    if (grid && cell && place.column >= 0) {
      const { offsetLeft, offsetWidth } = cell;
      grid.scrollLeft = Math.min(
        offsetLeft - gutterWidth,
        Math.max(grid.scrollLeft, offsetLeft + offsetWidth - grid.clientWidth),
      );
    }
    return cell;
  }

  async #activate(typed?: string): Promise<void> {
    const { row, column } = this.#active;
    this.actions.activate(
      this.#lineAt(row),
      this.#columns?.[column],
      await this.#moveTo(this.#active),
      typed,
    );
  }

  /** The first click on a cell makes it active and the next edits it, which suits a finger as well as a double click. */
  readonly #onClick = (event: MouseEvent): void => {
    const target = event.target as Element;
    const [, row, column] =
      target
        .closest("[id^=cell-]")
        ?.id.split("-")
        .map((part) => Number(part) - 1) ?? [];
    if (row === undefined || column === undefined) return;
    const wasActive = this.#active.row === row && this.#active.column === column && this.#isPointedAt;
    this.#isPointedAt = true;
    this.#active = { row, column };
    this.requestUpdate();
    if (!document.querySelector("dialog[open]")) this.#element?.focus({ preventScroll: true });
    if (wasActive && row >= 0 && column >= 0 && !target.closest("a")) void this.#activate();
  };

  readonly #onKey = (event: KeyboardEvent): void => {
    const rowsInView = Math.floor(this.#scroll.viewHeight / rowHeight);
    const place = placeAfterKey(event, this.#active, {
      rows: this.#rowCount,
      columns: this.#columns?.length ?? 0,
      rowsInView,
    });
    if (place) void this.#moveTo(place);
    else if (!this.#command(event)) return;
    event.preventDefault();
  };

  #command({ key, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
    const { actions } = this;
    const column = this.#columns?.[this.#active.column];
    const line = this.#lineAt(this.#active.row);
    if (ctrlKey || metaKey) {
      if (key === "s") void saveEdits(this.workspace);
      else if (key === "z") actions.revert(line);
      else if (key === "c" && column && isSecureContext)
        void navigator.clipboard.writeText(actions.textOf(line, column));
      else return false;
    } else if (this.#active.row === -1) {
      if (column && (key === "Enter" || key === " ")) actions.sort(column, shiftKey);
      else if (column && (key === "+" || key === "-"))
        column.width = Math.max(minColumnWidth, column.width + Number(`${key}40`));
      else return false;
      this.requestUpdate();
    } else if (key === "Enter" && shiftKey) actions.open(line);
    else if (key === "Enter" && altKey && column) actions.follow(line, column);
    else if (key === "Enter" || key === "F2") void this.#activate();
    else if (key === " ") actions.toggleSelected(line);
    else if (key === "Delete" || key === "Backspace") actions.delete(line);
    else if (key.length === 1 && !altKey) void this.#activate(key);
    else return false;
    return true;
  }
}

defineElement("rowgate-grid", DataGrid);
