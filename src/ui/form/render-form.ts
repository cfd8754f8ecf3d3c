import { html, nothing, type TemplateResult } from "lit";
import type { Layout } from "../../formats/layout-types.js";
import type { Problem } from "../api/api-error.js";
import { errorsOf, type FormView } from "./render-entry.js";
import { renderLayout } from "./render-layout.js";
import type { Session } from "./session.js";

interface FormActions {
  /** The words on the button that submits. Without them there are no buttons. */
  readonly action: string | undefined;
  /** In a dialog, in place of resetting. */
  readonly cancel: (() => void) | undefined;
  readonly submit: () => void;
  readonly status: string;
}

/** A value that is only missing is not called wrong until a person has been to its entry. */
export function visibleErrors(session: Session): Problem[] {
  return session.errors.filter(
    ({ code, fields }) => code !== "REQUIRED" || fields.some((id) => session.entryOf(id)?.isTouched ?? true),
  );
}

export function renderForm(view: FormView, layout: Layout | undefined, actions: FormActions): TemplateResult {
  const { session } = view;
  const { entries, drawn } = renderLayout(view, layout);
  const homeless = view.errors.filter((error) => !drawn.some((entry) => errorsOf(entry, [error]).length > 0));
  const messages = [
    ...homeless.map(({ fields, message }) =>
      fields.length > 0
        ? `${fields.map((id) => session.set.get(id)?.title ?? id).join(", ")}: ${message}`
        : message,
    ),
    ...(session.failure === undefined ? [] : [session.failure]),
  ];
  const onKey = (event: KeyboardEvent): void => {
    const submits = event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey;
    if (event.key !== "Enter" || event.isComposing || !submits) return;
    event.preventDefault();
    actions.submit();
  };
  return html`<div class="form" part="form" aria-busy=${session.isBusy} @keydown=${onKey}>
    <div class="entries" part="entries">${entries}<slot></slot></div>
    ${
      messages.length === 0
        ? nothing
        : html`<div class="summary" part="summary" role="alert">
            ${messages.map((message) => html`<p class="notice" part="error">${message}</p>`)}
          </div>`
    }
    ${renderActions(session, actions)}
  </div>`;
}

function renderActions(session: Session, { action, cancel, submit, status }: FormActions): unknown {
  if (action === undefined) return nothing;
  const reset = (): void => {
    if (!session.isBusy) session.reset();
  };
  return html`<div class="actions buttons" part="actions">
    <slot name="actions"></slot>
    <span class="status muted" part="status" role="status"
      >${session.isBusy && session.keepsFiles ? "Saving…" : status}</span
    >
    <button
      type="button"
      class="button"
      part="button reset"
      aria-disabled=${!cancel && !session.hasChanged}
      @click=${cancel ?? reset}
    >
      ${cancel ? "Cancel" : "Reset"}
    </button>
    <button
      type="button"
      class="button primary"
      part="button submit"
      aria-disabled=${session.isBusy}
      @click=${submit}
    >
      ${action}
    </button>
  </div>`;
}
