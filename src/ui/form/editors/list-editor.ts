import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { formatText } from "../../../values/codecs.js";
import type { ListType, Value } from "../../../values/value-type.js";
import { icon } from "../../shared/icons.js";
import { placeholderOf, readItem, type Editor, type Field } from "./field.js";

/** Each item's text, or null for a NULL item. */
type Items = readonly (string | null)[];

export const listEditor: Editor = (field) => {
  const { entry, readOnly, label } = field;
  const { item } = entry.holder.type as ListType;
  const list = entry.holder.value as readonly (Value | null)[] | null;
  const items =
    (entry.draft as Items | undefined) ??
    list?.map((one) => (one === null ? null : formatText(item, one))) ??
    [];
  const change = (draft: Items): void => {
    entry.type(draft, () => draft.map((text) => (text === null ? null : readItem(item, text))));
  };
  const add = ({ currentTarget }: Event): void => {
    const group = (currentTarget as Element).closest(".list");
    change([...items, item.kind === "String" ? "" : null]);
    requestAnimationFrame(() =>
      [...(group?.querySelectorAll<HTMLElement>("[part=input]") ?? [])].at(-1)?.focus(),
    );
  };
  const remove = (index: number, { currentTarget }: Event): void => {
    (currentTarget as Element).closest(".list")?.querySelector<HTMLElement>(".add")?.focus();
    change(items.toSpliced(index, 1));
  };
  return html`<div class="list" role="group" aria-label=${label} aria-describedby="${entry.domId}-notes">
    ${items.map(
      (text, index) =>
        html`<div class="control" part="control">
          ${itemInput(field, text, `${label}, item ${index + 1}`, (typed) => {
            change(items.with(index, typed));
          })}
          ${
            readOnly
              ? nothing
              : html`<button
                  type="button"
                  class="button quiet square"
                  aria-label="Remove item ${index + 1}"
                  @click=${(event: Event) => {
                    remove(index, event);
                  }}
                >
                  ${icon("close")}
                </button>`
          }
        </div>`,
    )}
    <div class="buttons">
      ${readOnly ? nothing : html`<button type="button" class="button add" @click=${add}>${icon("plus")} Add an item</button>`}
      ${items.length > 0 ? nothing : html`<span class="muted">${list ? "No items" : placeholderOf(field)}</span>`}
    </div>
  </div>`;
};

function itemInput(
  { entry, readOnly }: Field,
  text: string | null,
  label: string,
  onText: (text: string) => void,
): TemplateResult {
  const { item } = entry.holder.type as ListType;
  const onInput = ({ target }: Event): void => {
    onText((target as HTMLInputElement).value);
  };
  const booleans = ["true", "false"].map((name) => ({ name, label: name }));
  const choices = item.kind === "Enum" ? item.values : item.kind === "Boolean" ? booleans : undefined;
  if (choices) {
    return html`<select part="input" aria-label=${label} ?disabled=${readOnly} @change=${onInput}>
      ${[{ name: "", label: "NULL" }, ...choices].map(
        (choice) =>
          html`<option value=${choice.name} .selected=${live(choice.name === (text ?? ""))}>
            ${choice.label}
          </option>`,
      )}
    </select>`;
  }
  if (text?.includes("\n")) {
    return html`<textarea
      part="input"
      aria-label=${label}
      ?readonly=${readOnly}
      .value=${live(text)}
      @input=${onInput}
    ></textarea>`;
  }
  const placeholder = text === "" && item.kind === "String" ? "Empty text" : "NULL";
  return html`<input
    part="input"
    autocomplete="off"
    aria-label=${label}
    placeholder=${placeholder}
    ?readonly=${readOnly}
    .value=${live(text ?? "")}
    @input=${onInput}
  />`;
}
