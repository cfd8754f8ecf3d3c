import { html, nothing, type TemplateResult } from "lit";
import type { Model } from "../api/models.js";
import type { RowQuery } from "../api/read-rows.js";
import { counted } from "../shared/display-text.js";
import { icon, type IconName } from "../shared/icons.js";
import { menu } from "../shared/menu.js";
import { go, type Address } from "./address.js";
import "./filter-panel.js";
import type { GridActions } from "./grid/grid-actions.js";
import { operatorsOf, takesText } from "./row-query.js";
import { exportItems } from "./transfer/export-rows.js";
import { openImport } from "./transfer/import-dialog.js";
import type { Workspace } from "./workspace.js";

interface Toolbar {
  readonly workspace: Workspace;
  readonly model: Model;
  readonly address: Address;
  /** Absent while there are no rows to work on. */
  readonly query: RowQuery | undefined;
  readonly actions: GridActions;
  readonly onSearch: (text: string) => void;
  readonly onRefresh: () => void;
  readonly onAdd: () => void;
}

function button(label: string, symbol: IconName, run: () => void, className = ""): TemplateResult {
  return html`<button type="button" class="button ${className}" aria-label=${label} @click=${run}>
    ${icon(symbol)}<span class="wide">${label}</span>
  </button>`;
}

export function renderToolbar({
  workspace,
  model,
  address,
  query,
  actions,
  onSearch,
  onRefresh,
  onAdd,
}: Toolbar): TemplateResult {
  const mayInsert = model.access.includes("INSERT");
  const selected = actions.selection.size;
  const reading = html`
    <div class="control search">
      <span class="affix">${icon("search")}</span>
      <input
        type="search"
        aria-label="Search the rows"
        placeholder="Search"
        @input=${({ target }: Event) => {
          onSearch((target as HTMLInputElement).value);
        }}
      />
    </div>
    <rowgate-filters .model=${model} .address=${address}></rowgate-filters>
  `;
  const exportContent = html`${icon("download")}<span class="wide">Export</span>`;
  return html`<div class="toolbar buttons">
      ${model.connectionField === null ? nothing : reading}
      ${
        selected > 0
          ? button(
              `Delete ${counted(selected, "row")}`,
              "trash",
              () => {
                actions.delete();
              },
              "danger",
            )
          : nothing
      }
      <span class="spacer"></span>
      ${query ? html`<button type="button" class="button quiet square refresh" aria-label="Refresh" title="Refresh" @click=${onRefresh}>${icon("refresh")}</button>` : nothing}
      ${mayInsert ? button("Import", "upload", () => void openImport(workspace, model)) : nothing}
      ${query ? menu({ id: "export", label: "Export", className: "button", content: exportContent, items: exportItems(workspace, model, query) }) : nothing}
      ${
        mayInsert
          ? button("New in a form", "form", () => {
              go({ ...address, row: "new" });
            })
          : nothing
      }
      ${mayInsert && query && model.creatable.length > 0 ? button("Add row", "plus", onAdd, "primary") : nothing}
    </div>
    ${renderChips(model, address)}`;
}

/** The filters and the order in force, each with a way to drop it. */
function renderChips(model: Model, address: Address): unknown {
  const { filters = [], sorts = [] } = address;
  const titleOf = (field: string): string => model.row.get(field)?.title ?? field;
  const chips = [
    ...filters.map(({ field, operator, text }, index) => {
      const words = operatorsOf(model.row.get(field)?.type ?? { kind: "String" })[operator] ?? operator;
      return {
        label: `${titleOf(field)} ${words} ${takesText(operator) ? text : ""}`,
        without: { filters: filters.toSpliced(index, 1) },
      };
    }),
    ...sorts.map(({ field, descending }, index) => ({
      label: `${titleOf(field)}, ${descending ? "descending" : "ascending"}`,
      without: { sorts: sorts.toSpliced(index, 1) },
    })),
  ];
  if (chips.length === 0) return nothing;
  return html`<ul class="chips" aria-label="Filters and order">
    ${chips.map(
      ({ label, without }) =>
        html`<li>
          <span>${label}</span>
          <button
            type="button"
            aria-label="Remove ${label}"
            @click=${() => {
              go({ ...address, ...without });
            }}
          >
            ${icon("close")}
          </button>
        </li>`,
    )}
  </ul>`;
}
