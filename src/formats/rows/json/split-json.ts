// Cuts JSON into the texts of its parts, since parsing would round numbers and reorder keys.

import { endOfString } from "../../../values/syntax/json-string.js";

const [quote, comma, colon] = [0x22, 0x2c, 0x3a];
const opens = (code: number): boolean => code === 0x7b || code === 0x5b;
const closes = (code: number): boolean => code === 0x7d || code === 0x5d;
const isSpace = (code: number): boolean => code === 32 || code === 10 || code === 13 || code === 9;

export function skipSpace(json: string, from: number): number {
  let at = from;
  while (at < json.length && isSpace(json.charCodeAt(at))) at++;
  return at;
}

/** Where the value at `start` ends, or -1 if the text ends first. It does not check that the value is valid. */
export function endOfValue(json: string, start: number): number {
  let depth = 0;
  for (let at = start; at < json.length;) {
    const code = json.charCodeAt(at);
    if (code === quote) {
      at = endOfString(json, at);
      if (at < 0 || depth === 0) return at;
    } else if (depth === 0 && (closes(code) || code === comma || code === colon || isSpace(code))) {
      return at;
    } else {
      at++;
      if (opens(code)) depth++;
      else if (closes(code) && --depth === 0) return at;
    }
  }
  return -1;
}

/** The items of a valid array, or the keys and values of a valid object by turns. */
export function splitJson(json: string): string[] {
  const parts: string[] = [];
  for (let at = skipSpace(json, 1); at < json.length - 1;) {
    const end = endOfValue(json, at);
    parts.push(json.slice(at, end));
    at = skipSpace(json, skipSpace(json, end) + 1);
  }
  return parts;
}

/** The text of a valid JSON string. */
export function unquote(json: string): string {
  return json.includes("\\") ? (JSON.parse(json) as string) : json.slice(1, -1);
}
