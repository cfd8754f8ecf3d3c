import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { ScalarType } from "../../../values/value-type.js";
import { icon } from "../../shared/icons.js";
import { currentText, readText, textInput, type Editor, type Field } from "./field.js";

const dayPattern = /^\d{4}-\d\d-\d\d/;

/** The value is edited as text, since the browser's own inputs drop microseconds and zones. */
export const dateEditor: Editor = (field) => {
  const { kind, zoned } = field.entry.holder.type as ScalarType;
  const clock = `HH:MM:SS${zoned ? "Z" : ""}`;
  return textInput(field, {
    className: "figures",
    example: kind === "Date" ? "YYYY-MM-DD" : kind === "Time" ? clock : `YYYY-MM-DD ${clock}`,
    after:
      kind === "Time" || field.readOnly
        ? nothing
        : calendar(field, kind === "Date" ? "" : ` 00:00:00${zoned ? "Z" : ""}`),
  });
};

/** The browser's calendar, which changes the day and leaves the rest of the text. */
function calendar(field: Field, midnight: string): TemplateResult {
  const text = currentText(field);
  const choose = ({ target }: Event): void => {
    const day = (target as HTMLInputElement).value;
    const chosen = day && (dayPattern.test(text) ? text.replace(dayPattern, day) : day + midnight);
    field.entry.type(chosen, () => readText(field, chosen));
  };
  const open = ({ currentTarget }: Event): void => {
    ((currentTarget as Element).nextElementSibling as HTMLInputElement).showPicker();
  };
  return html`
    <button type="button" class="button quiet square" aria-label="Calendar for ${field.label}" @click=${open}>
      ${icon("calendar")}
    </button>
    <input
      type="date"
      class="calendar"
      tabindex="-1"
      aria-hidden="true"
      .value=${live(dayPattern.exec(text)?.[0] ?? "")}
      @change=${choose}
    />
  `;
}
