import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { parseText } from "../../../values/codecs.js";
import type { ValueType } from "../../../values/value-type.js";
import type { Client } from "../../api/client.js";
import { displayText } from "../../shared/display-text.js";
import type { Entry } from "../entry.js";

/** All that an editor needs to render one entry. */
export interface Field {
  readonly entry: Entry;
  readonly label: string;
  /** The plugin's options. */
  readonly options: ReadonlyMap<string, string>;
  readonly readOnly: boolean;
  readonly invalid: boolean;
  readonly keepsFiles: boolean;
  readonly client: Client;
  readonly redraw: () => void;
}

export type Editor = (field: Field) => unknown;

export function isOn({ options }: Field, name: string): boolean {
  return /^t/i.test(options.get(name) ?? "");
}

/** The placeholder of an empty input, which says what the empty entry means. */
export function placeholderOf({ entry }: Field, example = ""): string {
  const { value, isDefault, nullable } = entry.holder;
  if (value === null && isDefault) return "DEFAULT";
  if (entry.draft !== undefined && entry.error) return example;
  return value === null ? (nullable ? "NULL" : example) : value === "" ? "Empty text" : "";
}

export function currentText({ entry: { holder } }: Field): string {
  return holder.value === null ? "" : displayText(holder.type, holder.value);
}

/** Blank is NULL, except in text that was not NULL to begin with. */
export function readText({ entry: { holder } }: Field, text: string): unknown {
  if (holder.type.kind !== "String") return readItem(holder.type, text);
  return text === "" && holder.original === null ? null : text;
}

export function readItem(type: ValueType, text: string): unknown {
  return text.trim() === "" && type.kind !== "String" ? null : parseText(type, text);
}

interface TextOptions {
  /** Shown while nothing is typed. */
  readonly text?: string;
  readonly read?: (text: string) => unknown;
  readonly example?: string;
  readonly className?: string;
  readonly type?: "text" | "password";
  readonly before?: unknown;
  readonly after?: unknown;
  readonly wrap?: "off";
  /** If given, it receives the typed text instead of the entry. */
  readonly onText?: (text: string, input: HTMLInputElement) => void;
}

function textState(field: Field, options: TextOptions): { text: string; onInput: (event: Event) => void } {
  const { entry } = field;
  const { read = (text: string) => readText(field, text) } = options;
  return {
    text: typeof entry.draft === "string" ? entry.draft : (options.text ?? currentText(field)),
    onInput: (event) => {
      const input = event.target as HTMLInputElement;
      if (options.onText) options.onText(input.value, input);
      else entry.type(input.value, () => read(input.value));
    },
  };
}

export function textInput(field: Field, options: TextOptions = {}): TemplateResult {
  const { entry, readOnly, invalid } = field;
  const { text, onInput } = textState(field, options);
  return html`<div class="control ${options.className ?? ""}" part="control">
    ${options.before === undefined ? nothing : html`<span class="affix">${options.before}</span>`}
    <input
      id=${entry.domId}
      part="input"
      type=${options.type ?? "text"}
      autocomplete=${options.type === "password" ? "new-password" : "off"}
      spellcheck=${entry.holder.type.kind === "String" && !options.type}
      placeholder=${placeholderOf(field, options.example)}
      aria-describedby="${entry.domId}-notes"
      aria-required=${entry.isRequired}
      aria-invalid=${invalid}
      ?readonly=${readOnly}
      .value=${live(text)}
      @input=${onInput}
    />${options.after}
  </div>`;
}

export function textArea(field: Field, options: TextOptions = {}): TemplateResult {
  const { entry, readOnly, invalid } = field;
  const { text, onInput } = textState(field, options);
  return html`<div class="control ${options.className ?? ""}" part="control">
    <textarea
      id=${entry.domId}
      part="input"
      rows="3"
      wrap=${options.wrap ?? nothing}
      spellcheck=${options.className !== "code"}
      placeholder=${placeholderOf(field, options.example)}
      aria-describedby="${entry.domId}-notes"
      aria-required=${entry.isRequired}
      aria-invalid=${invalid}
      ?readonly=${readOnly}
      .value=${live(text.replace(/\r\n?/g, "\n"))}
      @input=${onInput}
    ></textarea>
  </div>`;
}
