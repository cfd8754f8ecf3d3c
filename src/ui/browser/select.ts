import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";

export type Options = readonly (readonly [value: string, label: string])[];

export function select(
  label: string,
  options: Options,
  chosen: string,
  onChoose: (value: string) => void,
): TemplateResult {
  return html`<span class="control">
    <select
      aria-label=${label}
      @change=${({ target }: Event) => {
        onChoose((target as HTMLSelectElement).value);
      }}
    >
      ${options.map(([value, text]) => html`<option value=${value} .selected=${live(value === chosen)}>${text}</option>`)}
    </select>
  </span>`;
}
