import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { messageOf } from "../api/api-error.js";
import type { Model } from "../api/models.js";
import { keyText, noteWrite } from "../api/row.js";
import { counted } from "../shared/display-text.js";
import { defineElement, LightElement } from "../shared/light-element.js";
import { go, hrefOf, type Address } from "./address.js";
import { DataGrid } from "./grid/data-grid.js";
import { GridActions } from "./grid/grid-actions.js";
import type { Line } from "./grid/line.js";
import { RowPages } from "./grid/row-pages.js";
import { followChanges } from "./live-changes.js";
import { renderParams } from "./params-form.js";
import { RowPanel } from "./row-panel.js";
import { rowQueryOf } from "./row-query.js";
import { stateMessage } from "./state-message.js";
import { renderToolbar } from "./toolbar.js";
import type { Workspace } from "./workspace.js";

const searchDelayMs = 250;

/** One model: its toolbar, the rows that the address asks for, and the form of one of them. */
class ModelView extends LightElement {
  static override properties = { address: { attribute: false } };
  declare workspace: Workspace;
  declare model: Model;
  declare address: Address;
  declare private actions: GridActions;
  #pages: RowPages | undefined;
  /** The part of the address that `#pages` answers, and why it cannot be answered. */
  #asked: string | undefined;
  #failure: string | undefined;
  /** An open row that no address can name, as it has no key yet or none at all. */
  #unnamed: Line | undefined;
  #isLive: boolean | undefined;
  #searching: ReturnType<typeof setTimeout> | undefined;
  readonly #closed = new AbortController();
  readonly #redraw = (): void => {
    this.requestUpdate();
  };

  override connectedCallback(): void {
    super.connectedCallback();
    const { workspace, model } = this;
    const { signal } = this.#closed;
    this.actions = new GridActions(workspace, model, {
      address: () => this.address,
      open: this.#open,
      redraw: this.#redraw,
    });
    signal.addEventListener("abort", workspace.pending.events.on("change", this.#redraw));
    signal.addEventListener("abort", workspace.pending.events.on("saved", this.#refresh));
    const onStatus = (isLive: boolean): void => {
      this.#isLive = isLive;
      this.requestUpdate();
    };
    if (model.changesField)
      followChanges(workspace.client, model.changesField, { onChange: this.#refresh, onStatus }, signal);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#closed.abort();
    this.#pages?.close();
    clearTimeout(this.#searching);
  }

  readonly #refresh = (): void => {
    noteWrite();
    this.#pages?.refresh();
    this.#find(RowPanel, "rowgate-row-panel")?.refresh();
    this.requestUpdate();
  };

  #find<Kind>(kind: new () => Kind, name: string): Kind | undefined {
    const element = this.querySelector(name);
    return element instanceof kind ? element : undefined;
  }

  readonly #open = (line: Line): void => {
    const row =
      line.stored && this.model.rowField !== null ? keyText(this.model, line.stored.values) : undefined;
    if (row === undefined) this.#unnamed = line;
    else go({ ...this.address, row });
    this.requestUpdate();
  };

  readonly #closeRow = (): void => {
    this.#unnamed = undefined;
    if (this.address.row !== undefined) go({ ...this.address, row: undefined });
    this.requestUpdate();
  };

  protected override willUpdate(): void {
    const { model, address } = this;
    const asked = hrefOf({ ...address, row: undefined });
    if (asked === this.#asked) return;
    this.#asked = asked;
    this.#pages?.close();
    this.#pages = this.#failure = this.#unnamed = undefined;
    this.actions.selection.clear();
    if (model.connectionField === null || (address.params === undefined && model.params?.isValid === false))
      return;
    try {
      this.#pages = new RowPages(this.workspace.client, model, rowQueryOf(model, address), this.#redraw);
    } catch (error) {
      this.#failure = messageOf(error);
    }
  }

  protected override updated(changed: PropertyValues): void {
    const input = this.querySelector<HTMLInputElement>(".search input");
    // While a search is being typed, the address lags behind the input.
    if (input && changed.has("address") && this.#searching === undefined)
      input.value = this.address.search ?? "";
  }

  readonly #search = (search: string): void => {
    clearTimeout(this.#searching);
    this.#searching = setTimeout(() => {
      this.#searching = undefined;
      go({ ...this.address, search }, this.address.search !== undefined);
    }, searchDelayMs);
  };

  protected override render(): TemplateResult {
    const { workspace, model, address, actions } = this;
    const pages = this.#pages;
    const onAdd = (): void => void this.#find(DataGrid, "rowgate-grid")?.addRow();
    const opened = this.#unnamed ?? address.row;
    const notice = pages?.isLoaded ? (pages.failure ?? pages.warning) : undefined;
    return html`
      <header>
        <h1>${model.title}</h1>
        <p class="muted">${model.description}</p>
      </header>
      ${renderToolbar({ workspace, model, address, actions, query: pages?.query, onSearch: this.#search, onRefresh: this.#refresh, onAdd })}
      ${model.params ? renderParams(workspace.client, model, address, pages?.query.params) : nothing}
      ${notice === undefined ? nothing : html`<p class="notice banner" role="alert">${notice} <button type="button" class="button" @click=${this.#refresh}>Try again</button></p>`}
      <div class="rows">
        ${pages ? html`<rowgate-grid .workspace=${workspace} .model=${model} .actions=${actions} .sorts=${address.sorts ?? []} .pages=${pages}></rowgate-grid>` : nothing}
        ${this.#renderAbsence()}
      </div>
      <footer class="muted">
        <span role="status"
          >${pages?.total === undefined ? (pages?.isLoaded ? `At least ${counted(pages.length, "row")}` : "") : counted(pages.total, "row")}</span
        >
        ${model.access.some((access) => ["INSERT", "UPDATE", "DELETE"].includes(access)) ? nothing : html`<span>Read-only</span>`}
        ${this.#isLive === undefined ? nothing : html`<span class="live ${this.#isLive ? "on" : ""}">${this.#isLive ? "Live" : "Reconnecting…"}</span>`}
      </footer>
      ${
        opened === undefined
          ? nothing
          : keyed(
              opened,
              html`<rowgate-row-panel
                .workspace=${workspace}
                .model=${model}
                .opened=${opened}
                @dismiss=${this.#closeRow}
              ></rowgate-row-panel>`,
            )
      }
    `;
  }

  #renderAbsence(): unknown {
    const { model, address } = this;
    const pages = this.#pages;
    const showAll = {
      label: "Show all rows",
      run: () => {
        go({ model: model.name, params: this.#failure ? undefined : address.params });
      },
    };
    if (this.#failure !== undefined)
      return stateMessage({
        icon: "warning",
        title: "This address does not fit the model",
        text: this.#failure,
        action: showAll,
      });
    if (model.connectionField === null)
      return stateMessage({
        icon: "key",
        title: "The rows are hidden",
        text: "Your role may write to this model, but not read it.",
      });
    if (!pages)
      return stateMessage({
        icon: "code",
        title: "This query has parameters",
        text: "Fill them in, then run it.",
      });
    if (pages.failure !== undefined && !pages.isLoaded) {
      return stateMessage({
        icon: "warning",
        title: "The rows could not be loaded",
        text: pages.failure,
        action: { label: "Try again", run: this.#refresh },
      });
    }
    if (
      !pages.isLoaded ||
      pages.length > 0 ||
      this.workspace.pending.rowsOf(model.name).some(({ stored }) => !stored)
    )
      return nothing;
    if (pages.query.where)
      return stateMessage({
        icon: "search",
        title: "No rows match",
        text: "Try another search, or fewer filters.",
        action: showAll,
      });
    const text = model.access.includes("INSERT")
      ? "Add a row, or import a file."
      : "There is nothing here that you may read.";
    return stateMessage({ icon: "table", title: "No rows yet", text });
  }
}

defineElement("rowgate-model-view", ModelView);
