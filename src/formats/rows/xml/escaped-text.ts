import { unicodeEscape } from "../../../values/syntax/json-string.js";
import { replaceUnfit } from "../../xml/write-xml.js";

/** Marks a `<gda_value>` whose text holds what XML cannot. libgda passes over the attribute. */
export const escapedAttribute = "rowgate_escaped";

export function escapeText(text: string): string {
  return replaceUnfit(text.replaceAll("\\", "\\\\"), unicodeEscape);
}

export function unescapeText(text: string): string {
  return text.replace(/\\(?:\\|u([\da-f]{4}))/gi, (_escape, code?: string) =>
    code === undefined ? "\\" : String.fromCharCode(parseInt(code, 16)),
  );
}
