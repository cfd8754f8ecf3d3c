import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Value } from "../../../values/value-type.js";
import { messageOf } from "../../api/api-error.js";
import { displayText } from "../../shared/display-text.js";
import { icon } from "../../shared/icons.js";
import { defineElement, LightElement } from "../../shared/light-element.js";
import { placePopover } from "../../shared/place-popover.js";
import { choicesOf, type Choice, type Choices } from "./choices.js";
import { placeholderOf, type Editor, type Field } from "./field.js";

const searchDelayMs = 150;

/** A combo box that sets all the holders of a group from one row of their source. */
class Picker extends LightElement {
  static override properties = {
    field: { attribute: false },
    search: { state: true },
    active: { state: true },
  };
  declare field: Field;
  /** What is typed. The list is open while this is defined. */
  declare search: string | undefined;
  declare active: number;
  #found: readonly Choice[] = [];
  /** Shown under the choices. */
  #note = "";
  /** The search in progress, while the list does not yet match what is typed. */
  #searching: Promise<void> | undefined;
  #named: { readonly key: string; label?: string | undefined } | undefined;

  get #choices(): Choices | undefined {
    const { client, entry } = this.field;
    return entry.group.source && choicesOf(client, entry.group, entry.group.source);
  }

  #keyOf(values: readonly (Value | null)[]): string {
    return this.field.entry.holders
      .map(({ type }, index) => displayText(type, values[index] ?? null))
      .join(", ");
  }

  protected override willUpdate(): void {
    const values = this.field.entry.holders.map(({ value }) => value);
    const key = this.#keyOf(values);
    if (values.includes(null)) this.#named = undefined;
    if (values.includes(null) || this.#named?.key === key) return;
    const named: { key: string; label?: string | undefined } = (this.#named = { key });
    // Where the row cannot be named, its key still shows.
    void this.#choices?.current().then(
      (label) => {
        named.label = label;
        this.requestUpdate();
      },
      () => undefined,
    );
  }

  protected override render(): TemplateResult {
    const { entry, readOnly, invalid } = this.field;
    const { domId } = entry;
    const isOpen = this.search !== undefined;
    const text = this.#named?.label || (this.#named?.key ?? "");
    return html`<div class="control" part="control">
        <input
          id=${domId}
          part="input"
          role="combobox"
          autocomplete="off"
          spellcheck="false"
          aria-autocomplete="list"
          aria-controls="${domId}-choices"
          aria-expanded=${isOpen}
          aria-activedescendant=${isOpen && this.#found[this.active] ? `${domId}-choice-${this.active}` : nothing}
          aria-describedby="${domId}-notes"
          aria-required=${entry.isRequired}
          aria-invalid=${invalid}
          placeholder=${isOpen ? text || "Search…" : placeholderOf(this.field, "Choose…")}
          ?readonly=${readOnly}
          .value=${live(this.search ?? text)}
          @input=${({ target }: Event) => {
            this.#open((target as HTMLInputElement).value);
          }}
          @focus=${({ target }: Event) => {
            (target as HTMLInputElement).select();
          }}
          @click=${() => {
            if (!isOpen) this.#open("");
          }}
          @keydown=${this.#onKey}
          @blur=${this.#close}
        />
        <span class="picked" @mousedown=${this.#onChevron}
          >${this.#named && text !== this.#named.key ? this.#named.key : nothing}
          ${readOnly ? nothing : icon("chevronDown")}</span
        >
      </div>
      <div
        class="choices"
        part="choices"
        popover="manual"
        @mousedown=${(event: Event) => {
          event.preventDefault();
        }}
      >
        <div id="${domId}-choices" role="listbox" aria-label="Choices" ?hidden=${this.#found.length === 0}>
          ${this.#found.map((choice, index) => {
            const key = this.#keyOf(choice.values);
            return html`<div
              id="${domId}-choice-${index}"
              role="option"
              aria-selected=${index === this.active}
              @click=${() => {
                this.#choose(choice);
              }}
            >
              <span>${choice.label}</span> <span class="muted">${key === choice.label ? "" : key}</span>
            </div>`;
          })}
        </div>
        <p class="muted" role="status">${this.#note}</p>
      </div>`;
  }

  protected override updated(): void {
    const list = this.querySelector<HTMLElement>(".choices");
    if (!list?.isConnected) return;
    list.togglePopover(this.search !== undefined);
    if (this.search === undefined) {
      // Typing starts a search, so it must replace the label, which may have come after the focus did.
      this.querySelector<HTMLInputElement>("input:focus")?.select();
      return;
    }
    list.style.width = `${Math.max(this.offsetWidth, 220)}px`;
    placePopover(list, this);
    list.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  }

  #open(search: string): void {
    if (this.field.readOnly) return;
    if (this.search === undefined) this.#note = "Searching…";
    this.search = search;
    const searching: Promise<void> = this.#find(search, () => this.#searching === searching);
    this.#searching = searching;
  }

  async #find(search: string, isWanted: () => boolean): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, search ? searchDelayMs : 0));
    if (!isWanted()) return;
    const { found = [], hasMore, failure } = await this.#ask(search);
    if (!isWanted()) return;
    this.#found = found;
    this.#note = failure ?? (hasMore ? "Type to find others." : found.length === 0 ? "Nothing matches." : "");
    this.active = Math.max(
      0,
      found.findIndex(({ values }) => !search && this.#keyOf(values) === this.#named?.key),
    );
    this.requestUpdate();
  }

  async #ask(search: string): Promise<{ found?: readonly Choice[]; hasMore?: boolean; failure?: string }> {
    try {
      return (await this.#choices?.search(search)) ?? {};
    } catch (error) {
      return { failure: messageOf(error) };
    }
  }

  readonly #onChevron = (event: Event): void => {
    event.preventDefault();
    this.querySelector("input")?.focus();
    if (this.search === undefined) this.#open("");
    else this.#close();
  };

  readonly #close = (): void => {
    this.search = this.#searching = undefined;
    this.#found = [];
  };

  #choose(choice: Choice | undefined): void {
    if (!choice) return;
    this.#named = { key: this.#keyOf(choice.values), label: choice.label };
    this.#close();
    this.field.entry.choose((_holder, index) => choice.values[index]);
  }

  readonly #onKey = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (this.search === undefined) {
      if (step === undefined) return;
      this.#open("");
    } else if (step !== undefined) {
      this.active = Math.max(0, Math.min(this.active + step, this.#found.length - 1));
    } else if (event.key === "Enter") {
      // If pressed before the search ends, the key chooses the first match of what was typed.
      void this.#searching?.then(() => {
        this.#choose(this.#found[this.active]);
      });
    } else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
}

defineElement("rowgate-picker", Picker);

export const pickerEditor: Editor = (field) => html`<rowgate-picker .field=${field}></rowgate-picker>`;
