import { fitValue } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import { formatNumber, withoutGrouping } from "../../shared/format-number.js";
import { currentText, isOn, readText, textArea, textInput, type Editor, type Field } from "./field.js";

/** Longer text is easier to read in several lines. */
const longText = 100;

function readBounded(field: Field, text: string): unknown {
  const maxLength = Number(field.options.get("MAX_SIZE"));
  return readText(field, maxLength > 0 ? (fitValue({ kind: "String", maxLength }, text) as string) : text);
}

/** A text area gives every line break as LF, so text that had only CRLF gets that back. */
export function withLineBreaksOf(original: unknown, text: string): string {
  const usesCrLf = typeof original === "string" && original.includes("\r\n") && !/(?<!\r)\n/.test(original);
  return usesCrLf ? text.replaceAll("\n", "\r\n") : text;
}

export function textAreaStyle({ options }: Field): { className?: string; wrap?: "off" } {
  const mode = options.get("WRAP_MODE")?.[0]?.toUpperCase();
  return {
    className: options.has("PROG_LANG") ? "code" : mode === "C" ? "breaks-anywhere" : undefined,
    wrap: mode === "N" ? "off" : undefined,
  };
}

export const multilineEditor: Editor = (field) =>
  textArea(field, {
    ...textAreaStyle(field),
    read: (text) => readBounded(field, withLineBreaksOf(field.entry.holder.original, text)),
  });

/** It stores what is typed: hashing is the server's job. */
export const passwordEditor: Editor = (field) =>
  textInput(field, { type: "password", read: (text) => readBounded(field, text) });

export const stringEditor: Editor = (field) => {
  if (isOn(field, "HIDDEN")) return passwordEditor(field);
  const { original } = field.entry.holder;
  const stored = typeof original === "string" ? original : "";
  // An input of one line would drop line breaks.
  const needsLines = stored.length > longText || /[\r\n]/.test(stored + currentText(field));
  if (needsLines || isOn(field, "MULTILINE")) return multilineEditor(field);
  return textInput(field, { read: (text) => readBounded(field, text) });
};

export const cidrEditor: Editor = (field) =>
  textInput(field, {
    className: "code",
    example: "192.168.0.0/24",
    read: (text) => {
      if (text === "") return null;
      if (isNetwork(text)) return text;
      throw new ValueError(
        "Expected an IP address, with or without a prefix length, such as 192.168.0.0/24.",
      );
    },
  });

function isNetwork(text: string): boolean {
  const [, address = "", prefix = "0"] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  if (address.includes(":")) return URL.canParse(`http://[${address}]`) && Number(prefix) <= 128;
  return (
    /^(?:\d{1,3}\.){3}\d{1,3}$/.test(address) &&
    address.split(".").every((part) => Number(part) < 256) &&
    Number(prefix) <= 32
  );
}

/** Uses a text input, because `<input type="number">` would round. */
export const numberEditor: Editor = (field) => {
  const { options } = field;
  return textInput(field, {
    className: "figures",
    before: options.get("CURRENCY"),
    text: formatNumber(currentText(field), options),
    read: (text) => readText(field, withoutGrouping(text, options)),
  });
};

/** Indents valid JSON by its tokens, so that every number and string keeps its spelling. */
function indent(json: string): string {
  let depth = 0;
  const newLine = (): string => `\n${"  ".repeat(depth)}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    if ("{[,".includes(token)) return token + newLine();
    if ("}]".includes(token)) return newLine() + token;
    return token === ":" ? ": " : token.trim();
  });
}

export const jsonEditor: Editor = (field) =>
  textArea(field, {
    className: "code",
    text: indent(currentText(field)),
    // The API cannot tell JSON's null from SQL's NULL, so "null" means NULL.
    read: (text) => (text.trim() === "null" ? null : readText(field, text)),
  });
