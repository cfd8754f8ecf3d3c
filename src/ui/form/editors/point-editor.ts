import { html } from "lit";
import { live } from "lit/directives/live.js";
import { formatText, parseText } from "../../../values/codecs.js";
import type { Point } from "../../../values/value-type.js";
import { placeholderOf, type Editor } from "./field.js";

const float = { kind: "Float" } as const;

export const pointEditor: Editor = (field) => {
  const { entry, readOnly, invalid, label } = field;
  const point = entry.holder.value as Point | null;
  const texts =
    (entry.draft as string[] | undefined) ??
    [point?.x, point?.y].map((one) => (one === undefined ? "" : formatText(float, one)));
  const onInput = (index: number, { target }: Event): void => {
    const draft = texts.with(index, (target as HTMLInputElement).value);
    const [x = "", y = ""] = draft;
    entry.type(draft, () =>
      (x + y).trim() === "" ? null : { x: parseText(float, x), y: parseText(float, y) },
    );
  };
  return html`<div class="pair">
    ${["x", "y"].map(
      (axis, index) =>
        html`<div class="control figures" part="control">
          <span class="affix">${axis}</span>
          <input
            id=${index === 0 ? entry.domId : `${entry.domId}-y`}
            part="input"
            autocomplete="off"
            placeholder=${placeholderOf(field)}
            aria-label="${label} ${axis}"
            aria-describedby="${entry.domId}-notes"
            aria-invalid=${invalid}
            ?readonly=${readOnly}
            .value=${live(texts[index] ?? "")}
            @input=${(event: Event) => {
              onInput(index, event);
            }}
          />
        </div>`,
    )}
  </div>`;
};
