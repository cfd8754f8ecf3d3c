import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { EnumType } from "../../../values/value-type.js";
import { placeholderOf, type Editor } from "./field.js";

export const booleanEditor: Editor = (field) => {
  const { entry, readOnly, invalid } = field;
  const { value } = entry.holder;
  return html`<div class="check" part="control">
    <input
      id=${entry.domId}
      part="input"
      type="checkbox"
      aria-describedby="${entry.domId}-notes"
      aria-invalid=${invalid}
      ?disabled=${readOnly}
      .checked=${live(value === true)}
      .indeterminate=${live(value === null)}
      @change=${() => {
        entry.choose(() => value !== true);
      }}
    />
    <span class=${value === null ? "muted" : ""} aria-hidden="true"
      >${value === null ? placeholderOf(field, "Not set") : value ? "Yes" : "No"}</span
    >
  </div>`;
};

export const enumEditor: Editor = (field) => {
  const { entry, readOnly, invalid } = field;
  const { value, type, nullable } = entry.holder;
  const choose = ({ target }: Event): void => {
    entry.choose(() => (target as HTMLSelectElement).value || null);
  };
  return html`<div class="control" part="control">
    <select
      id=${entry.domId}
      part="input"
      aria-describedby="${entry.domId}-notes"
      aria-required=${entry.isRequired}
      aria-invalid=${invalid}
      ?disabled=${readOnly}
      @change=${choose}
    >
      ${
        value === null || nullable
          ? html`<option value="" .selected=${live(value === null)}>
              ${value === null ? placeholderOf(field, "Choose…") : "NULL"}
            </option>`
          : nothing
      }
      ${(type as EnumType).values.map(
        ({ name, label }) =>
          html`<option value=${name} .selected=${live(name === value)}>${label || "Empty text"}</option>`,
      )}
    </select>
  </div>`;
};
