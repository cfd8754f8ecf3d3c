import { html, nothing, type CSSResultGroup } from "lit";
import { RowgateError } from "../../errors/rowgate-error.js";
import { suggest } from "../../errors/suggest.js";
import type { Value } from "../../values/value-type.js";
import type { Problem } from "../api/api-error.js";
import { controls } from "../shared/controls.js";
import { defineElement } from "../shared/light-element.js";
import { editorStyles } from "./editors/editor-styles.js";
import type { Entry } from "./entry.js";
import { FormSource } from "./form-source.js";
import { formStyles } from "./form-styles.js";
import { renderForm, visibleErrors } from "./render-form.js";
import { RowSession } from "./row-session.js";

type Values = Readonly<Record<string, Value | null>>;

export interface RowgateFormEvents {
  loaded: CustomEvent<null>;
  "load-failed": CustomEvent<{ readonly message: string }>;
  changed: CustomEvent<{ readonly fields: readonly string[] }>;
  /** Enter, or the button. Cancel it to keep the form from submitting. */
  activated: CustomEvent<{ readonly values: Values }>;
  submitted: CustomEvent<{ readonly values: Values; readonly key: Values | undefined }>;
  "layout-changed": CustomEvent<null>;
}

export interface DialogOptions {
  readonly title?: string;
  /** The words on the button that accepts. */
  readonly action?: string;
}

const focusable = ".editor :is(input, select, textarea, button, a, [tabindex]):not([hidden], :disabled)";

/** An editor for a model's row, for a named query's parameters, or for any `ValueSet`. */
export class RowgateForm extends FormSource {
  static override styles: CSSResultGroup = [controls, formStyles, editorStyles];

  /** What code has decided for entries, by holder id. It may come before the set does. */
  readonly #shown = new Map<string, boolean>();
  readonly #locked = new Set<string>();
  #dialog: (DialogOptions & { readonly close: (accepted: boolean) => void }) | undefined;
  #status = "";

  /** False also while the server refuses the values, or a conflict is open. */
  get isValid(): boolean {
    return this.session?.isValid ?? false;
  }

  get hasChanged(): boolean {
    return this.session?.hasChanged ?? false;
  }

  get errors(): readonly Problem[] {
    return this.session?.errors ?? [];
  }

  /** Gives every entry its original value. */
  reset(): void {
    this.session?.reset();
  }

  /** Takes the current values as the originals. */
  keepAsOriginal(): void {
    this.session?.keepAsOriginal();
    this.requestUpdate();
  }

  /** Entries without a default, and locked ones, keep their values. */
  setAllToDefault(): void {
    for (const entry of this.session?.entries ?? []) {
      if (!this.#isLocked(entry) && entry.holders.every(({ canBeDefault }) => canBeDefault))
        entry.setToDefault();
    }
  }

  showEntry(id: string, shown = true): void {
    this.#shown.set(this.#known(id), shown);
    this.layoutChanged();
  }

  hideEntry(id: string): void {
    this.showEntry(id, false);
  }

  lockEntry(id: string, locked = true): void {
    this.#locked[locked ? "add" : "delete"](this.#known(id));
    this.requestUpdate();
  }

  /** Without an id, the first entry that is invalid, or else the first that can be edited. */
  async focusEntry(id?: string): Promise<void> {
    await this.ready;
    const name = id && this.session?.entryOf(this.#known(id))?.holder.id;
    const selectors = name
      ? [`[data-entry="${CSS.escape(name)}"]`]
      : [".entry:is(.invalid, :has(.conflict))", ".entry:not(.locked)"];
    const found = selectors.map((selector) =>
      this.renderRoot.querySelector<HTMLElement>(`${selector} ${focusable}`),
    );
    found.find(Boolean)?.focus();
  }

  /** Reads the row again, and keeps what is typed. */
  async refresh(): Promise<void> {
    if (this.session instanceof RowSession && !this.session.isBusy) await this.session.refresh();
  }

  /** Checks the values, and saves them if they are a row's. Resolves to whether they were accepted. */
  async submit(): Promise<boolean> {
    const { session } = this;
    if (!session || session.isBusy) return false;
    const isRow = session instanceof RowSession;
    if (!(await session.submit())) {
      if (!session.isValid) await this.focusEntry();
      return false;
    }
    this.#status = isRow ? "Saved" : "";
    this.requestUpdate();
    this.emit("submitted", { values: session.set.values, key: isRow ? session.key : undefined });
    this.#dialog?.close(true);
    return true;
  }

  /** Shows the form as a modal dialog. Resolves to true once it is submitted, or to false, after a reset, if it is cancelled. */
  async openDialog(options: DialogOptions = {}): Promise<boolean> {
    this.#dialog?.close(false);
    const isGuest = !this.isConnected;
    if (isGuest) document.body.append(this);
    const accepted = new Promise<boolean>((resolve) => {
      const close = (answer: boolean): void => {
        this.#dialog = undefined;
        this.renderRoot.querySelector("dialog")?.close();
        if (!answer) this.reset();
        if (isGuest) this.remove();
        this.requestUpdate();
        resolve(answer);
      };
      this.#dialog = { ...options, close };
    });
    this.requestUpdate();
    await this.updateComplete;
    this.renderRoot.querySelector("dialog")?.showModal();
    void this.focusEntry();
    return accepted;
  }

  protected override onChanged(fields: readonly string[]): void {
    this.#status = "";
    this.emit("changed", { fields });
  }

  protected override render(): unknown {
    const dialog = this.#dialog;
    if (!dialog) return this.#renderBody();
    const cancel = (event: Event): void => {
      // A file input's own cancel event bubbles.
      if (event.target === event.currentTarget) dialog.close(false);
    };
    return html`<dialog part="dialog" aria-labelledby="title" @cancel=${cancel}>
      <h2 id="title" part="dialog-title">${dialog.title ?? this.set?.title ?? this.model ?? "Edit"}</h2>
      ${this.#renderBody()}
    </dialog>`;
  }

  #renderBody(): unknown {
    const { session, client, loadFailure, layoutFailure } = this;
    if (loadFailure !== undefined) {
      return html`<div class="notice waiting" part="error" role="alert">
        ${loadFailure}
        <button
          type="button"
          class="button"
          part="button"
          @click=${() => {
            this.retry();
          }}
        >
          Try again
        </button>
      </div>`;
    }
    if (!session)
      return (this.model ?? this.query)
        ? html`<p class="muted waiting" part="loading" role="status">Loading…</p>`
        : nothing;
    const dialog = this.#dialog;
    const view = {
      session,
      client,
      errors: visibleErrors(session),
      isShown: (entry: Entry) =>
        entry.holders.map(({ id }) => this.#shown.get(id)).find((shown) => shown !== undefined) ??
        !entry.holder.hidden,
      isLocked: (entry: Entry) => this.#isLocked(entry),
      focus: ({ holder }: Entry) => void this.focusEntry(holder.id),
      redraw: () => {
        this.requestUpdate();
      },
    };
    const ownAction = this.hideActions || this.readOnly ? undefined : session.action;
    return html`${layoutFailure === undefined ? nothing : html`<p class="notice caution waiting" role="alert">${layoutFailure}</p>`}
    ${renderForm(view, this.arrangement, {
      action: dialog ? (dialog.action ?? ownAction ?? "OK") : ownAction,
      cancel:
        dialog &&
        (() => {
          dialog.close(false);
        }),
      submit: () => {
        if (this.emit("activated", { values: session.set.values })) void this.submit();
      },
      status: this.#status,
    })}`;
  }

  #isLocked({ holders }: Entry): boolean {
    return (
      this.readOnly === true ||
      holders.every(({ readOnly }) => readOnly) ||
      holders.some(({ id }) => this.#locked.has(id))
    );
  }

  #known(id: string): string {
    const { set } = this;
    if (!set || set.get(id)) return id;
    throw new RowgateError(
      "BAD_INPUT",
      `The form has no entry "${id}".${suggest(
        id,
        set.holders.map((holder) => holder.id),
      )}`,
    );
  }
}

defineElement("rowgate-form", RowgateForm);

declare global {
  interface HTMLElementTagNameMap {
    "rowgate-form": RowgateForm;
  }
}
