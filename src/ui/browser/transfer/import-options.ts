import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { select, type Options } from "../select.js";

const choices: Readonly<Record<string, readonly [label: string, options: Options]>> = {
  dateOrder: [
    "Dates",
    [
      ["dmy", "Day first"],
      ["mdy", "Month first"],
    ],
  ],
  decimal: [
    "Decimal mark",
    [
      ["point", "Point"],
      ["comma", "Comma"],
    ],
  ],
  separator: [
    "Separator",
    [
      [",", "Comma"],
      [";", "Semicolon"],
      ["\t", "Tab"],
      ["|", "Bar"],
    ],
  ],
  encoding: [
    "Encoding",
    [
      ["utf-8", "UTF-8"],
      ["utf-16le", "UTF-16"],
      ["windows-1252", "Windows-1252"],
    ],
  ],
  header: [
    "Header",
    [
      ["true", "First row"],
      ["false", "None"],
    ],
  ],
  bytes: [
    "Bytes",
    [
      ["base64", "Base64"],
      ["libgda", "libgda's escapes"],
    ],
  ],
};

const flags = {
  ignoreUnknown: "Skip columns that match no field",
  utc: "Take times without an offset as UTC",
  allowCascade: "Let a replace delete rows of other models",
  allowEmpty: "Let a file with no rows replace all",
};

/** The controls for what the server would otherwise work out from the file. */
export function renderImportOptions(
  options: Readonly<Record<string, string>>,
  set: (name: string, value: string) => void,
): TemplateResult {
  const input = ({ target }: Event): HTMLInputElement => target as HTMLInputElement;
  return html`<div class="import-options">
    ${Object.entries(choices).map(
      ([name, [label, known]]) =>
        html`<label class="labelled"
          >${label}
          ${select(label, [["", "Detect"], ...known], options[name] ?? "", (value) => {
            set(name, value);
          })}</label
        >`,
    )}
    <label class="labelled">
      Word for NULL
      <span class="control"
        ><input
          placeholder="An empty cell"
          @change=${(event: Event) => {
            set("null", input(event).value);
          }}
      /></span>
    </label>
    ${Object.entries(flags).map(
      ([name, label]) =>
        html`<label class="flag" ?hidden=${name.startsWith("allow") && options.mode !== "replace"}>
          <input
            type="checkbox"
            .checked=${live(options[name] === "true")}
            @change=${(event: Event) => {
              set(name, input(event).checked ? "true" : "");
            }}
          />
          ${label}
        </label>`,
    )}
  </div>`;
}
