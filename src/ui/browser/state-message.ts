import { html, nothing, type TemplateResult } from "lit";
import { icon, type IconName } from "../shared/icons.js";

interface StateMessage {
  readonly icon: IconName;
  readonly title: string;
  readonly text: string;
  readonly action?: { readonly label: string; readonly run: () => void } | undefined;
}

/** A message shown in place of the rows, saying why there are none. */
export function stateMessage({ icon: name, title, text, action }: StateMessage): TemplateResult {
  return html`<div class="state ${name}" role=${name === "warning" ? "alert" : "status"}>
    <span class="emblem">${icon(name)}</span>
    <h2>${title}</h2>
    <p class="muted">${text}</p>
    ${action ? html`<button type="button" class="button" @click=${action.run}>${action.label}</button>` : nothing}
  </div>`;
}

export const loadingMessage: TemplateResult = html`<div class="state" role="status">
  <span class="spinner"></span>
  <p class="muted">Loading…</p>
</div>`;
