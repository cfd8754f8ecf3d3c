import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Model } from "../../api/models.js";
import { drag } from "../../shared/drag.js";
import { icon, type IconName } from "../../shared/icons.js";
import type { Sort } from "../address.js";
import type { Column } from "./columns.js";
import type { GridActions } from "./grid-actions.js";
import type { Place } from "./grid-keys.js";
import { isDeletable, type Line } from "./line.js";
import { isAlignedRight, renderCell, renderHeading } from "./render-cell.js";

interface GridView {
  readonly model: Model;
  readonly columns: readonly Column[];
  readonly actions: GridActions;
  readonly active: Place;
  readonly redraw: () => void;
}

export const minColumnWidth = 60;

export function cellId({ row, column }: Place): string {
  return `cell-${row + 1}-${column + 1}`;
}

function classes(flags: Readonly<Record<string, unknown>>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

export function renderHeadings(
  { model, columns, actions, active, redraw }: GridView,
  sorts: readonly Sort[],
): TemplateResult {
  const isActive = (column: number): boolean => active.row === -1 && active.column === column;
  const heading = (column: Column, index: number): TemplateResult => {
    const sort = sorts[0]?.field === column.holder?.id ? sorts[0] : undefined;
    const resize = (start: PointerEvent): void => {
      const { width } = column;
      drag(start, ({ clientX }) => {
        column.width = Math.max(minColumnWidth, width + clientX - start.clientX);
        redraw();
      });
    };
    return html`<div
      id=${cellId({ row: -1, column: index })}
      role="columnheader"
      class=${classes({ active: isActive(index) })}
      title=${column.holder?.description ?? nothing}
      aria-sort=${sort ? (sort.descending ? "descending" : "ascending") : nothing}
      @click=${({ shiftKey }: MouseEvent) => {
        actions.sort(column, shiftKey);
      }}
    >
      ${renderHeading(model, column, sorts)}
      <span
        class="resize"
        @pointerdown=${resize}
        @click=${(event: Event) => {
          event.stopPropagation();
        }}
      ></span>
    </div>`;
  };
  return html`<div class="line headings" role="row" aria-rowindex="1">
    <div
      id=${cellId({ row: -1, column: -1 })}
      role="columnheader"
      class=${classes({ gutter: true, active: isActive(-1) })}
    >
      <span class="unseen">Row</span>
    </div>
    ${columns.map(heading)}
  </div>`;
}

export function renderLine(
  { model, columns, actions, active }: GridView,
  line: Line,
  row: number,
): TemplateResult {
  const { stored, pending } = line;
  const isSelected = actions.isSelected(line);
  const state = !pending ? undefined : pending.isDeleted ? "deleted" : stored ? "edited" : "new";
  const isActive = (column: number): boolean => active.row === row && active.column === column;
  const button = (label: string, symbol: IconName, run: () => void): TemplateResult =>
    html`<button type="button" tabindex="-1" aria-label=${label} title=${label} @click=${run}>
      ${icon(symbol)}
    </button>`;
  const cell = (column: Column, index: number): TemplateResult => {
    const id = column.holder?.id ?? "";
    const refusal = pending?.problems.find(({ fields }) => fields.includes(id))?.message;
    const changed = stored && pending?.changes.has(id);
    return html`<div
      id=${cellId({ row, column: index })}
      role="gridcell"
      class=${classes({ active: isActive(index), right: isAlignedRight(column), changed, refused: refusal })}
      title=${refusal ?? nothing}
      aria-description=${refusal ?? (changed ? "Changed, and not yet saved" : nothing)}
    >
      ${renderCell(model, line, column)}
    </div>`;
  };
  return html`<div
    class=${classes({ line: true, [state ?? ""]: state, selected: isSelected, refused: pending?.problems.length })}
    role="row"
    aria-rowindex=${row + 2}
  >
    <div
      id=${cellId({ row, column: -1 })}
      role="gridcell"
      class=${classes({ gutter: true, active: isActive(-1) })}
    >
      ${state ? html`<span class="unseen">Pending: ${state}</span>` : nothing}
      ${
        state
          ? button("Undo the changes to this row", "undo", () => {
              actions.revert(line);
            })
          : isDeletable(model, line)
            ? html`<label
                ><input
                  type="checkbox"
                  tabindex="-1"
                  aria-label="Select the row"
                  .checked=${live(isSelected)}
                  @change=${() => {
                    actions.toggleSelected(line);
                  }}
              /></label>`
            : nothing
      }
      ${
        (stored ?? pending)
          ? button("Open the row", "expand", () => {
              actions.open(line);
            })
          : nothing
      }
    </div>
    ${columns.map(cell)}
  </div>`;
}
