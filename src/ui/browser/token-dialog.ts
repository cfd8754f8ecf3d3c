import { html, nothing } from "lit";
import { showModal } from "./modal.js";

/** Resolves to the token to use from now on, which is the current one if the dialog is dismissed. */
export async function askForToken(current: string | undefined): Promise<string | undefined> {
  let token = current;
  await showModal("Access token", (close) => {
    const use = (event: SubmitEvent): void => {
      event.preventDefault();
      const typed = (event.target as HTMLFormElement).querySelector("input")?.value ?? "";
      token = typed.trim().replace(/^bearer\s+/i, "") || undefined;
      close();
    };
    const forget = (): void => {
      token = undefined;
      close();
    };
    return html`<form @submit=${use}>
      <p class="muted">
        Its role decides what you can see and change. It is kept in this tab until the tab closes.
      </p>
      <label class="labelled">
        Token
        <span class="control">
          <input
            type="password"
            autocomplete="off"
            placeholder="A JSON Web Token"
            pattern="[ -~]*"
            title="A token has only ASCII characters."
            .value=${current ?? ""}
          />
        </span>
      </label>
      <div class="buttons end">
        ${current ? html`<button type="button" class="button" @click=${forget}>Forget the token</button>` : nothing}
        <button class="button primary">Use this token</button>
      </div>
    </form>`;
  });
  return token;
}
