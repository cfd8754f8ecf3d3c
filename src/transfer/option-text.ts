import { RowgateError } from "../errors/rowgate-error.js";
import { parseExactJson } from "../values/exact-json.js";

// How a command line and a query string spell the options that are not plain text.

export function readNames(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

export function readJson(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    throw new RowgateError("BAD_INPUT", 'Give JSON, such as {"name":{"eq":"Ash"}}.');
  }
}

/** JSON, or else fields with commas between, each with an optional direction, as in `price:desc,name`. */
export function readOrder(text: string): unknown {
  if (/^\s*[[{]/.test(text)) return readJson(text);
  return readNames(text).map((term) => {
    const [name = "", direction = "ASC"] = term.split(/[:\s]+/);
    return { [name]: direction.toUpperCase() };
  });
}

/** A column's name may hold an equals sign, and a field's may not. */
export function readMapping(
  text: string,
  earlier: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const at = text.lastIndexOf("=");
  if (at < 1) throw new RowgateError("BAD_INPUT", "Give FROM=TO, or FROM= to skip a column.");
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

export function readSeparator(text: string): string {
  return text === "tab" || text === "\\t" ? "\t" : text;
}

export function readHeader(text: string): boolean | number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  if (text === "true" || text === "false") return text === "true";
  throw new RowgateError("BAD_INPUT", "Give true, false or a line's number.");
}
