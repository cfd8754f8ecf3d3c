import { fitValue, parseText } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import type { Native, Part, Parts } from "../values/native.js";
import { checkStorable } from "./text-encoder.js";

// A composite value or a range is written as text, and PostgreSQL rounds or cuts each value in it to fit its type.
// So each is checked as a column of that type would check it. Malformed text is left for PostgreSQL to refuse.

/** Refuses a column's value if it holds others that would be stored altered. */
export function checkParts(native: Native, value: Value | null): void {
  if (!native.parts) return;
  for (const text of [value].flat()) if (typeof text === "string") checkHeld(native.parts, text);
}

/** The same for a value of any type, as PostgreSQL would read it from `text`. */
export function checkLiteral({ type, native }: Part, text: string): void {
  if (type.kind === "List") {
    for (const item of arrayItems(text, native.delimiter)) checkLiteral({ type: type.item, native }, item);
  } else if (native.parts) checkHeld(native.parts, text);
  else checkScalar(type, native, text);
}

function checkHeld(parts: Parts, text: string): void {
  if (parts.kind === "array") {
    checkLiteral(parts.item, text);
  } else if (parts.kind === "composite") {
    const [fields = []] = groupsOf(text, ")");
    for (const [index, field] of parts.fields.entries()) {
      try {
        const given = fields[index];
        if (given !== undefined) checkLiteral(field, given);
      } catch (error) {
        throw error instanceof ValueError
          ? new ValueError(`In its field ${field.name}: ${error.message}`)
          : error;
      }
    }
  } else {
    for (const bound of groupsOf(text, ")]").flat()) if (bound !== undefined) checkLiteral(parts.item, bound);
  }
}

/** The unquoted values of each `(a,b)` or `[a,b)` in the text. One that is left out is undefined. */
function groupsOf(text: string, closers: string): (string | undefined)[][] {
  const groups: (string | undefined)[][] = [];
  let group: (string | undefined)[] | undefined;
  let value: string | undefined;
  let isQuoted = false;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (!group) {
      if (character === "(" || character === "[") groups.push((group = []));
    } else if (character === "\\" || (character === '"' && isQuoted && text[index + 1] === '"')) {
      value = (value ?? "") + text.charAt(++index);
    } else if (character === '"') {
      [isQuoted, value] = [!isQuoted, value ?? ""];
    } else if (!isQuoted && (character === "," || closers.includes(character))) {
      group.push(value);
      value = undefined;
      if (character !== ",") group = undefined;
    } else value = (value ?? "") + character;
  }
  return groups;
}

/** The items of an array of any number of dimensions, without its NULLs. */
function arrayItems(text: string, delimiter = ","): string[] {
  const items: string[] = [];
  let [item, padding, isBare, isQuoted] = ["", "", true, false];
  for (let index = text.indexOf("{") + 1; index < text.length; index++) {
    const character = text.charAt(index);
    if (character === '"') {
      [isQuoted, isBare] = [!isQuoted, false];
    } else if (!isQuoted && `{}${delimiter}`.includes(character)) {
      if (!isBare || !/^(null)?$/i.test(item)) items.push(item);
      [item, padding, isBare] = ["", "", true];
    } else if (!isQuoted && " \t\n\r\v\f".includes(character)) {
      if (item !== "") padding += character;
    } else {
      if (character === "\\") isBare = false;
      item += padding + (character === "\\" ? text.charAt(++index) : character);
      padding = "";
    }
  }
  return items;
}

const alterable = new Set(["String", "Numeric", "Float", "Date", "Time", "DateTime", "Duration"]);

function checkScalar(type: ValueType, native: Native, text: string): void {
  if (!alterable.has(type.kind)) return;
  // Money is spelt by locale, and so is served with its symbols.
  if (native.builtin === "money") {
    const decimals = /[.,](\d+)\D*$/.exec(text)?.[1] ?? "";
    const isGroup = decimals.length === 3 && /,\d+\D*$/.test(text);
    if (!isGroup) fitValue(type, parseText(type, `0.${decimals}0`));
    return;
  }
  // A day may come with a time, if that is midnight.
  const read = type.kind === "Date" ? ({ kind: "DateTime" } as const) : type;
  let value: Value;
  try {
    value = parseText(read, text);
  } catch (error) {
    if (error instanceof ValueError && cannotBeAltered(type, native, text)) return;
    throw error;
  }
  if (type.kind === "Date") {
    if (/T(?!00:00:00$)/.test(value as string)) throw new ValueError("Expected a day without a time.");
    return;
  }
  if (type.kind === "DateTime" && !type.zoned && /:.*[+-][0:]*[1-9]/.test(text)) {
    throw new ValueError("Expected a date and time without an offset, which its type would drop.");
  }
  // Without an offset, a zoned time is in the session's zone.
  const isZoned = (type.kind === "DateTime" || type.kind === "Time") && type.zoned;
  checkStorable(native, fitValue(isZoned ? { ...type, zoned: undefined } : type, value));
}

/** PostgreSQL reads many spellings that Rowgate does not. These ones hold nothing that it could round or drop. */
function cannotBeAltered(type: ValueType, { intervalUnit }: Native, text: string): boolean {
  switch (type.kind) {
    case "Float":
      return /^\s*[+-]?(nan|inf|infinity)\s*$/i.test(text);
    case "Numeric":
      return type.scale === undefined;
    case "Date":
    case "DateTime":
      return (
        /^\s*(today|tomorrow|yesterday|epoch|\d{8}|[a-z\d]{1,9}([ ,/-]+[a-z\d]{1,9}){2})\s*$/i.test(text) &&
        !/\dT\d/i.test(text)
      );
    case "Time":
      return /^\s*\d+:\d+(:\d+)?\s*([ap]m)?\s*$/i.test(text);
    case "Duration":
      return intervalUnit === undefined && !/\.|milli|micro|[mu]s/i.test(text);
    default:
      return false;
  }
}
