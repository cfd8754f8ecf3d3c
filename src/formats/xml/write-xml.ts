import { expected } from "../../values/value-error.js";

/** Attributes that are `undefined` are left out. */
type XmlAttributes = Readonly<Record<string, string | undefined>>;

/** What XML 1.0 cannot hold, even as a character reference. */
const forbidden = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const entities: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function fitsXml(text: string): boolean {
  return text.search(forbidden) < 0;
}

export function replaceUnfit(text: string, replace: (character: string) => string): string {
  return text.replace(forbidden, replace);
}

function escape(text: string, special: RegExp): string {
  if (!fitsXml(text)) throw expected("text without control characters, which XML cannot hold", text);
  return text.replace(special, (character) => entities[character] ?? `&#${character.charCodeAt(0)};`);
}

/** A parser turns a bare CR into a line feed, and any white space in an attribute into a space. */
function openTag(name: string, attributes: XmlAttributes): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${escape(value, /[&<>"\t\n\r]/g)}"`;
  }
  return tag;
}

export function textElement(name: string, attributes: XmlAttributes, text = ""): string {
  return openTag(name, attributes) + (text === "" ? "/>" : `>${escape(text, /[&<>\r]/g)}</${name}>`);
}

/** Takes and gives lines, so that indenting never reaches inside an element's text. */
export function parentElement(name: string, attributes: XmlAttributes, lines: readonly string[]): string[] {
  if (lines.length === 0) return [textElement(name, attributes)];
  return [`${openTag(name, attributes)}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}
