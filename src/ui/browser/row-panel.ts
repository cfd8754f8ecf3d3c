import { html, nothing, type TemplateResult } from "lit";
import { changeHolders } from "../../sets/change-holders.js";
import { stateOf } from "../../sets/holder-state.js";
import type { ValueSet } from "../../sets/value-set.js";
import { mayChange, type Model } from "../api/models.js";
import type { Row } from "../api/row.js";
import type { RowgateForm } from "../form/rowgate-form.js";
import "../form/rowgate-form.js";
import { icon } from "../shared/icons.js";
import { defineElement, LightElement } from "../shared/light-element.js";
import { hrefOf } from "./address.js";
import type { Line } from "./grid/line.js";
import { confirmDiscard } from "./modal.js";
import type { PendingRow } from "./pending/pending-edits.js";
import { rowName } from "./row-name.js";
import { relatedAddress, relationTitle } from "./row-query.js";
import type { Workspace } from "./workspace.js";

/** The form for one row, beside the grid. It starts from the row's pending edits, and saves at once. */
export class RowPanel extends LightElement {
  declare workspace: Workspace;
  declare model: Model;
  /** The address's `row`, or a line that has no key. */
  declare opened: string | Line;
  #row: Row | undefined;
  #pending: PendingRow | undefined;
  #isEdited = false;
  #keyless: ValueSet | undefined;
  readonly #closed = new AbortController();

  get #form(): RowgateForm | null {
    return this.querySelector("rowgate-form");
  }

  get #hasTyping(): boolean {
    return this.#isEdited && this.#form?.hasChanged === true;
  }

  /** A row that is gone stays as it was last seen, and saving it will say so. */
  refresh(): void {
    this.#form?.refresh().catch(() => undefined);
  }

  override disconnectedCallback(): void {
    this.#closed.abort();
    super.disconnectedCallback();
    document.querySelector<HTMLElement>("[role=grid]")?.focus({ preventScroll: true });
  }

  protected override willUpdate(): void {
    const stored = typeof this.opened === "string" ? undefined : this.opened.stored;
    if (!stored || this.#keyless) return;
    this.#row = stored;
    this.#keyless = this.model.row.copy();
    for (const holder of this.#keyless.holders) {
      // Blobs are not loaded, and a row without a key has no URL to fetch them from.
      holder.configure({
        nullable: true,
        hidden: holder.hidden || holder.type.kind === "Blob" || !(holder.id in stored.values),
      });
      changeHolders([[holder, { value: stored.values[holder.id] ?? null, isDefault: false }]]);
    }
    this.#keyless.keepAsOriginal();
  }

  protected override firstUpdated(): void {
    this.querySelector("dialog")?.showModal();
    const warn = (event: Event): void => {
      if (this.#hasTyping) event.preventDefault();
    };
    addEventListener("beforeunload", warn, { signal: this.#closed.signal });
  }

  readonly #onLoaded = (): void => {
    const { opened, model } = this;
    const form = this.#form;
    const set = form?.set;
    if (!set) return;
    if (typeof opened !== "string") this.#pending = opened.pending;
    else if (opened !== "new") {
      this.#row = { values: set.values, blobs: {}, labels: {} };
      this.#pending = this.workspace.pending.find(model, this.#row);
    }
    for (const [id, content] of this.#pending?.changes ?? []) {
      const holder = set.get(id);
      const seen = this.#pending?.stored?.values[id];
      // The edit was made over this value, so the save must still expect it.
      if (holder && seen !== undefined) stateOf(holder).original = { value: seen, isDefault: false };
      if (holder) changeHolders([[holder, content]]);
    }
    this.#isEdited = false;
    this.requestUpdate();
    // On a phone the keyboard would cover a row that was opened to be read.
    if (!this.#row || matchMedia("(pointer: fine)").matches) void form.focusEntry();
  };

  readonly #onSubmitted = (): void => {
    const { pending, notify } = this.workspace;
    if (this.#pending) pending.discard([this.#pending]);
    notify(this.#row ? "The row was saved." : "The row was created.");
    this.emit("dismiss");
    pending.events.emit("saved", undefined);
  };

  readonly #delete = (): void => {
    const { pending } = this.workspace;
    pending.settle(Object.assign(pending.open(this.model, this.#row), { isDeleted: true }));
    this.emit("dismiss");
  };

  async #leave(
    event: Event,
    go = (): void => {
      this.emit("dismiss");
    },
  ): Promise<void> {
    event.preventDefault();
    if (!this.#hasTyping || (await confirmDiscard("What you have typed in this form"))) go();
  }

  protected override render(): TemplateResult {
    const { model, opened } = this;
    const { client } = this.workspace;
    const rowKey = typeof opened === "string" && opened !== "new" ? opened : undefined;
    const title = rowKey !== undefined && !this.#row ? model.title : rowName(model, this.#row);
    // Handle Escape as a key press, because a browser lets a page prevent `cancel` only once.
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === "Escape" && !this.#form?.shadowRoot?.querySelector(":popover-open"))
        void this.#leave(event);
    };
    const onOutside = (event: Event): void => {
      if (event.target === event.currentTarget) void this.#leave(event);
    };
    return html`<dialog
      class="drawer"
      aria-labelledby="row-title"
      @keydown=${onKey}
      @cancel=${onOutside}
      @pointerdown=${onOutside}
    >
      <div class="drawer-heading">
        <h2 id="row-title">${title}</h2>
        <button
          type="button"
          class="button quiet square"
          aria-label="Close"
          @click=${(event: Event) => this.#leave(event)}
        >
          ${icon("close")}
        </button>
      </div>
      <rowgate-form
        .endpoint=${client.endpoint.href}
        .token=${client.token}
        .model=${this.#keyless ? undefined : model.name}
        .rowKey=${rowKey}
        .set=${this.#keyless}
        .readOnly=${this.#keyless !== undefined}
        @loaded=${this.#onLoaded}
        @changed=${() => (this.#isEdited = true)}
        @submitted=${this.#onSubmitted}
      >
        ${this.#renderRelated()}
        ${
          rowKey !== undefined && mayChange(model, "DELETE")
            ? html`<button slot="actions" type="button" class="button quiet danger" @click=${this.#delete}>
                ${icon("trash")} Delete
              </button>`
            : nothing
        }
      </rowgate-form>
    </dialog>`;
  }

  #renderRelated(): unknown {
    const row = this.#row;
    const links = this.model.relations.flatMap((relation) => {
      const address = row && relatedAddress(this.model, relation, row.values);
      if (!address) return [];
      const href = hrefOf(address);
      const follow = (event: Event): unknown =>
        this.#hasTyping &&
        this.#leave(event, () => {
          location.assign(href);
        });
      return html`<a class="button" href=${href} @click=${follow}
        >${relationTitle(relation)} ${icon("arrowRight")}</a
      >`;
    });
    return links.length === 0
      ? nothing
      : html`<div class="related-rows">
          <h3>Related rows</h3>
          <div class="buttons">${links}</div>
        </div>`;
  }
}

defineElement("rowgate-row-panel", RowPanel);
