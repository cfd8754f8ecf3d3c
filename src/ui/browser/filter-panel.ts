import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Holder } from "../../sets/holder.js";
import { messageOf } from "../api/api-error.js";
import type { Model } from "../api/models.js";
import { icon } from "../shared/icons.js";
import { defineElement, LightElement } from "../shared/light-element.js";
import { placePopover } from "../shared/place-popover.js";
import { go, type Address, type Filter } from "./address.js";
import { conditionOf, operatorsOf, shownHolders, takesText } from "./row-query.js";
import { select } from "./select.js";

/** The Filter button, and the conditions that it opens. They reach the address when they are applied. */
class FilterPanel extends LightElement {
  static override properties = {
    address: { attribute: false },
    drafts: { state: true },
    failure: { state: true },
  };
  declare model: Model;
  declare address: Address;
  declare drafts: readonly Filter[] | undefined;
  declare failure: string | undefined;

  #blank(holder: Holder | undefined): Filter[] {
    if (!holder) return [];
    const text = choicesOf(holder)?.[0]?.[0] ?? "";
    return [{ field: holder.id, operator: Object.keys(operatorsOf(holder.type))[0] ?? "", text }];
  }

  readonly #onToggle = ({ newState, target }: ToggleEvent): void => {
    if (newState !== "open") return;
    const { filters = [] } = this.address;
    this.drafts = filters.length > 0 ? filters : this.#blank(shownHolders(this.model)[0]);
    this.failure = undefined;
    requestAnimationFrame(() => {
      placePopover(target as HTMLElement, this);
      this.querySelector("select")?.focus();
    });
  };

  readonly #apply = (event: Event): void => {
    event.preventDefault();
    const filters = this.drafts ?? [];
    try {
      for (const filter of filters) conditionOf(this.model, filter);
      this.querySelector<HTMLElement>("[popover]")?.hidePopover();
      go({ ...this.address, filters });
    } catch (error) {
      this.failure = messageOf(error);
    }
  };

  protected override render(): TemplateResult {
    const count = this.address.filters?.length ?? 0;
    const drafts = this.drafts ?? [];
    const add = (): void => {
      this.drafts = [...drafts, ...this.#blank(shownHolders(this.model)[0])];
    };
    return html`
      <button type="button" class="button" aria-label="Filter" popovertarget="filters">
        ${icon("filter")}<span class="wide">Filter</span
        >${count > 0 ? html`<span class="badge">${count}</span>` : nothing}
      </button>
      <form
        id="filters"
        class="filters"
        popover
        aria-label="Filters"
        @beforetoggle=${this.#onToggle}
        @submit=${this.#apply}
      >
        ${drafts.length > 0 ? drafts.map((filter, index) => this.#renderCondition(drafts, filter, index)) : html`<p class="muted">Every row is shown.</p>`}
        ${this.failure === undefined ? nothing : html`<p class="notice" role="alert">${this.failure}</p>`}
        <div class="buttons">
          <button type="button" class="button quiet" @click=${add}>${icon("plus")} Add a condition</button>
          <button class="button primary">Apply</button>
        </div>
      </form>
    `;
  }

  #renderCondition(drafts: readonly Filter[], filter: Filter, index: number): TemplateResult {
    const holder = this.model.row.get(filter.field);
    const replace = (...filters: Filter[]): void => {
      this.drafts = drafts.toSpliced(index, 1, ...filters);
      this.failure = undefined;
    };
    const setText = (text: string): void => {
      replace({ ...filter, text });
    };
    const choices = holder && filter.operator !== "in" ? choicesOf(holder) : undefined;
    const value = choices
      ? select("Value", choices, filter.text, setText)
      : html`<span class="control">
          <input
            aria-label="Value"
            placeholder=${filter.operator === "in" ? "a, b, c" : "Value"}
            .value=${live(filter.text)}
            @input=${({ target }: Event) => {
              setText((target as HTMLInputElement).value);
            }}
          />
        </span>`;
    return html`<div class="condition" role="group" aria-label="Condition ${index + 1}">
      ${select(
        "Column",
        shownHolders(this.model).map(({ id, title }) => [id, title]),
        filter.field,
        (id) => {
          replace(...this.#blank(this.model.row.get(id)));
        },
      )}
      ${select(
        "Operator",
        Object.entries(holder ? operatorsOf(holder.type) : {}),
        filter.operator,
        (operator) => {
          replace({ ...filter, operator });
        },
      )}
      ${takesText(filter.operator) ? value : html`<span></span>`}
      <button
        type="button"
        class="button quiet square"
        aria-label="Remove the condition"
        @click=${() => {
          replace();
        }}
      >
        ${icon("close")}
      </button>
    </div>`;
  }
}

function choicesOf({ type }: Holder): [string, string][] | undefined {
  if (type.kind === "Boolean") return ["true", "false"].map((word) => [word, word]);
  return type.kind === "Enum" ? type.values.map(({ name, label }) => [name, label]) : undefined;
}

defineElement("rowgate-filters", FilterPanel);
