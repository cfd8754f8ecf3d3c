import { durationLength } from "../../values/codecs/duration.js";
import { normalizeJson } from "../../values/codecs/json.js";
import { clockOf } from "../../values/codecs/time.js";
import { formatText } from "../../values/codecs.js";
import { parseExactJson } from "../../values/exact-json.js";
import type { JsonText } from "../../values/json-text.js";
import { isInfinite, pad } from "../../values/syntax/calendar.js";
import type { ListType, Point, Value, ValueType } from "../../values/value-type.js";
import { decimalKey } from "../sqlite/codecs/decimal.js";

/** More than any year or count of seconds is below zero. */
const bias = 50_000_000;

function datedKey(text: string): string {
  if (isInfinite(text)) return text === "infinity" ? "~" : "!";
  return pad(parseInt(text, 10) + bias, 9) + text.slice(text.indexOf("-", 1)).replace("Z", "");
}

function timeKey(text: string): string {
  const { seconds, fraction, offset = 0 } = clockOf(text);
  return `${pad(bias + seconds - offset, 9)}.${fraction} ${pad(bias - offset, 9)}`;
}

/** What the key of a list holds for one of its items. */
export function itemKey({ item }: ListType, value: Value | null): string {
  return `\t${JSON.stringify(value === null ? null : orderKey(item, value))}\t`;
}

/**
 * A text that is the same for equal values, and sorts as they do where their type has an order.
 * Except for a String's, it holds no line break.
 */
export function orderKey(type: ValueType, value: Value): string {
  switch (type.kind) {
    case "Numeric":
      return decimalKey(value as string);
    case "Date":
    case "DateTime":
      return datedKey(value as string);
    case "Time":
      return timeKey(value as string);
    case "Duration":
      return decimalKey(String(durationLength(value as string)));
    case "Enum":
      return pad(
        type.values.findIndex(({ name }) => name === value),
        9,
      );
    case "JSON":
      return normalizeJson(parseExactJson((value as JsonText).text));
    case "List":
      return (value as readonly (Value | null)[]).map((item) => itemKey(type, item)).join("");
    // JSON spells both zeros alike.
    case "Float":
      return JSON.stringify(value);
    case "Point":
      return JSON.stringify([(value as Point).x, (value as Point).y]);
    default:
      return formatText(type, value);
  }
}
