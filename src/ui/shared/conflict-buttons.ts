import { html, type TemplateResult } from "lit";

export function conflictButtons(resolve: (keepsMine: boolean) => void): TemplateResult {
  const button = (label: string, keepsMine: boolean): TemplateResult =>
    html`<button
      type="button"
      class="button"
      @click=${() => {
        resolve(keepsMine);
      }}
    >
      ${label}
    </button>`;
  return html`<div class="buttons">${button("Keep mine", true)} ${button("Use theirs", false)}</div>`;
}
