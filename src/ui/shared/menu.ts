import { html, type TemplateResult } from "lit";
import { placePopover } from "./place-popover.js";

export interface MenuItem {
  readonly label: string;
  readonly run: () => void;
}

interface Menu {
  readonly id: string;
  readonly label: string;
  readonly className: string;
  readonly content: unknown;
  readonly items: readonly MenuItem[];
}

/** A button that opens a list of actions. The browser closes it on Escape or a click elsewhere. */
export function menu({ id, label, className, content, items }: Menu): TemplateResult {
  const choose = (event: Event, { run }: MenuItem): void => {
    (event.currentTarget as Element).parentElement?.hidePopover();
    run();
  };
  return html`
    <button
      type="button"
      class=${className}
      part="menu-button"
      aria-haspopup="menu"
      aria-label=${label}
      popovertarget=${id}
    >
      ${content}
    </button>
    <div
      id=${id}
      class="menu"
      part="menu"
      popover
      role="menu"
      aria-label=${label}
      @beforetoggle=${onOpening}
      @keydown=${onKey}
    >
      ${items.map(
        (item) =>
          html`<button
            type="button"
            role="menuitem"
            tabindex="-1"
            @click=${(event: Event) => {
              choose(event, item);
            }}
          >
            ${item.label}
          </button>`,
      )}
    </div>
  `;
}

function onOpening({ target, newState }: ToggleEvent): void {
  const list = target as HTMLElement;
  if (newState !== "open") return;
  // The menu has no size until the next frame, and is not painted before then.
  requestAnimationFrame(() => {
    placePopover(list, list.previousElementSibling ?? list, "end");
    list.querySelector("button")?.focus();
  });
}

function onKey(event: KeyboardEvent): void {
  const list = event.currentTarget as HTMLElement;
  const items = [...list.querySelectorAll("button")];
  const position = items.indexOf(event.target as HTMLButtonElement);
  const moves: Record<string, number> = { ArrowDown: position + 1, ArrowUp: position - 1, Home: 0, End: -1 };
  const next = moves[event.key];
  if (event.key === "Tab") list.hidePopover();
  if (next === undefined) return;
  event.preventDefault();
  items.at(next % items.length)?.focus();
}
