import { html, render, type TemplateResult } from "lit";
import { icon } from "../shared/icons.js";

/** Shows a dialog until it closes, and resolves to the value that it was closed with. */
export function showModal(
  title: string,
  body: (close: (value?: string) => void) => unknown,
  className = "",
): Promise<string> {
  const dialog = Object.assign(document.createElement("dialog"), {
    className: `modal ${className}`,
    ariaLabel: title,
  });
  const close = (value = ""): void => {
    dialog.close(value);
  };
  render(
    html`<h2>${title}</h2>
      ${body(close)}
      <button
        type="button"
        class="button quiet square dismiss"
        aria-label="Close"
        @click=${() => {
          close();
        }}
      >
        ${icon("close")}
      </button>`,
    dialog,
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

export async function confirmDiscard(what: string): Promise<boolean> {
  const body = (close: (value?: string) => void): TemplateResult => html`
    <p>${what} will be lost.</p>
    <div class="buttons end">
      <button
        type="button"
        class="button"
        @click=${() => {
          close();
        }}
      >
        Keep editing
      </button>
      <button
        type="button"
        class="button danger"
        @click=${() => {
          close("discard");
        }}
      >
        Discard
      </button>
    </div>
  `;
  return (await showModal("Discard changes?", body)) === "discard";
}
