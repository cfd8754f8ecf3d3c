import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { ApiError, messageOf } from "../api/api-error.js";
import { Client } from "../api/client.js";
import { describeModel, listModels, type Model, type ModelSummary } from "../api/models.js";
import { icon } from "../shared/icons.js";
import { defineElement, LightElement } from "../shared/light-element.js";
import { go, readAddress } from "./address.js";
import "./model-view.js";
import { renderPendingBar } from "./pending/pending-bar.js";
import { PendingEdits } from "./pending/pending-edits.js";
import { savedToken, saveToken } from "./preferences.js";
import { renderSidebar, sortModels } from "./sidebar.js";
import { loadingMessage, stateMessage } from "./state-message.js";
import { askForToken } from "./token-dialog.js";
import type { Workspace } from "./workspace.js";

const toastMs = 5000;

/** The data browser: the list of models, the model in the address, and the edits that wait to be saved. */
class App extends LightElement {
  readonly #pending = new PendingEdits();
  #workspace = this.#workspaceFor(savedToken());
  #address = readAddress(location.hash);
  #models: readonly ModelSummary[] | undefined;
  #model: Model | undefined;
  #failure: unknown;
  #search = "";
  #isMenuOpen = false;
  #toast: { readonly message: string } | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#pending.events.on("change", () => {
      // The bar's buttons disappear with the last pending edit, so the focus must move elsewhere.
      if (this.#pending.rows.length === 0 && this.querySelector(".pending:focus-within")) this.#focusRows();
      this.requestUpdate();
    });
    addEventListener("hashchange", () => void this.#load());
    addEventListener("beforeunload", (event) => {
      if (this.#pending.rows.length > 0) event.preventDefault();
    });
    void this.#load();
  }

  #workspaceFor(token: string | undefined): Workspace {
    const notify = (message: string): void => {
      const toast = (this.#toast = { message });
      this.requestUpdate();
      setTimeout(() => {
        if (this.#toast === toast) this.#toast = undefined;
        this.requestUpdate();
      }, toastMs);
    };
    return { client: new Client("graphql", token), pending: this.#pending, notify };
  }

  async #load(): Promise<void> {
    const address = (this.#address = readAddress(location.hash));
    const { client } = this.#workspace;
    if (this.#model?.name !== address.model) this.#model = undefined;
    this.#failure = undefined;
    this.#isMenuOpen = false;
    this.requestUpdate();
    try {
      const [models, model] = await Promise.allSettled([
        this.#models ?? listModels(client).then(sortModels),
        address.model === undefined ? undefined : describeModel(client, address.model),
      ]);
      if (address !== this.#address) return;
      if (models.status === "rejected") throw models.reason;
      this.#models = models.value;
      if (model.status === "rejected") throw model.reason;
      this.#model = model.value;
      if (!model.value && models.value[0]) go({ model: models.value[0].name }, true);
    } catch (error) {
      this.#failure = error;
    }
    document.title = this.#model ? `${this.#model.title} · Rowgate` : "Rowgate";
    this.requestUpdate();
  }

  readonly #changeToken = async (): Promise<void> => {
    const current = this.#workspace.client.token;
    const token = await askForToken(current);
    if (token === current) return;
    saveToken(token);
    this.#workspace = this.#workspaceFor(token);
    this.#models = this.#model = undefined;
    await this.#load();
  };

  readonly #focusRows = (): void => {
    this.querySelector<HTMLElement>("main :is([role=grid], .state button)")?.focus();
  };

  #toggleMenu(isOpen: boolean): void {
    this.#isMenuOpen = isOpen;
    this.requestUpdate();
    void this.updateComplete.then(() =>
      this.querySelector<HTMLElement>(isOpen ? "nav :is([aria-current], .tools a)" : ".open-menu")?.focus(),
    );
  }

  protected override render(): TemplateResult {
    const onMenuKey = ({ key }: KeyboardEvent): void => {
      if (key === "Escape" && this.#isMenuOpen) this.#toggleMenu(false);
    };

    const model = this.#model;
    return html`
      <nav class=${this.#isMenuOpen ? "open" : ""} aria-label="Models" @keydown=${onMenuKey}>
        <button type="button" class="button skip" @click=${this.#focusRows}>Skip to the rows</button>
        ${renderSidebar({
          models: this.#models ?? [],
          current: this.#address.model,
          search: this.#search,
          pending: this.#pending,
          hasToken: this.#workspace.client.token !== undefined,
          onSearch: (text) => {
            this.#search = text;
            this.requestUpdate();
          },
          onToken: () => void this.#changeToken(),
        })}
      </nav>
      <div
        class="scrim"
        ?hidden=${!this.#isMenuOpen}
        @click=${() => {
          this.#toggleMenu(false);
        }}
      ></div>
      <main ?inert=${this.#isMenuOpen}>
        <button
          type="button"
          class="button quiet square open-menu"
          aria-label="Models"
          @click=${() => {
            this.#toggleMenu(true);
          }}
        >
          ${icon("menu")}
        </button>
        ${
          model
            ? keyed(
                model,
                html`<rowgate-model-view
                  .workspace=${this.#workspace}
                  .model=${model}
                  .address=${this.#address}
                ></rowgate-model-view>`,
              )
            : html`<h1 class="unseen">Rowgate</h1>
                ${this.#renderAbsence()}`
        }
        ${renderPendingBar(this.#workspace)}
        <div class="toasts" role="status">${this.#toast ? html`<p>${this.#toast.message}</p>` : nothing}</div>
      </main>
    `;
  }

  #renderAbsence(): TemplateResult {
    const failure = this.#failure;
    const code = failure instanceof ApiError ? failure.code : undefined;
    const action = { label: "Enter a token", run: () => void this.#changeToken() };
    if (code === "UNAUTHENTICATED")
      return stateMessage({
        icon: "key",
        title: "A valid token is needed",
        text: messageOf(failure),
        action,
      });
    if (this.#models?.length === 0) {
      const text = "The database has no tables, or your role may use none of them.";
      return stateMessage({ icon: "key", title: "There is nothing to show", text, action });
    }
    if (code === "NOT_FOUND")
      return stateMessage({ icon: "search", title: "Model not found", text: messageOf(failure), action });
    if (failure === undefined) return loadingMessage;
    const retry = { label: "Try again", run: () => void this.#load() };
    return stateMessage({
      icon: "warning",
      title: "The models could not be loaded",
      text: messageOf(failure),
      action: retry,
    });
  }
}

defineElement("rowgate-browser", App);
