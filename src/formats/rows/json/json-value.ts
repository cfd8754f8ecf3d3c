import { formatText, parseText } from "../../../values/codecs.js";
import type { JsonText } from "../../../values/json-text.js";
import { expected, ValueError } from "../../../values/value-error.js";
import type { Point, Value, ValueType } from "../../../values/value-type.js";
import { splitJson, unquote } from "./split-json.js";

/**
 * Matches `{"$json": "…"}`, which wraps a JSON document that would not read back unchanged if it were written
 * bare.
 */
const wrapper = /^\{\s*"\$json"\s*:\s*"/;

/** A value as the API gives it, on one line, in a form that `parseJsonValue` reads back exactly. */
export function formatJsonValue(type: ValueType, value: Value | null): string {
  if (value === null) return "null";
  switch (type.kind) {
    case "Int":
    case "Float":
    case "Boolean":
      return formatText(type, value);
    case "Point": {
      const { x, y } = value as Point;
      return `{"x":${formatText({ kind: "Float" }, x)},"y":${formatText({ kind: "Float" }, y)}}`;
    }
    case "List":
      return `[${(value as readonly (Value | null)[]).map((item) => formatJsonValue(type.item, item)).join()}]`;
    case "JSON": {
      const { text } = value as JsonText;
      return standsForItself(text) ? text : `{"$json":${JSON.stringify(text)}}`;
    }
    default:
      return JSON.stringify(value);
  }
}

function standsForItself(json: string): boolean {
  if (json === "null" || /^\s|\s$|[\r\n]/.test(json) || wrapper.test(json)) return false;
  return !json.startsWith('"') || JSON.stringify(unquote(json)) === json;
}

/** Reads valid JSON other than `null` as a value of the type. Numbers keep every digit. */
export function parseJsonValue(type: ValueType, json: string): Value {
  if (type.kind === "JSON") {
    const [, wrapped, surplus] = wrapper.test(json) ? splitJson(json) : [];
    return parseText(type, wrapped !== undefined && surplus === undefined ? unquote(wrapped) : json);
  }
  if (json.startsWith('"')) return parseText(type, unquote(json));
  if (type.kind === "List" && json.startsWith("[")) {
    return splitJson(json).map((item, index) => {
      try {
        return item === "null" ? null : parseJsonValue(type.item, item);
      } catch (error) {
        throw error instanceof ValueError ? new ValueError(`Item ${index + 1}: ${error.message}`) : error;
      }
    });
  }
  if (type.kind !== "Point" && /^[[{]/.test(json))
    throw expected(type.kind === "List" ? "a list" : "a single value", json);
  return parseText(type, json);
}

/** `formatText`, except that a list keeps what plain JSON would lose. */
export function formatCell(type: ValueType, value: Value): string {
  return type.kind === "List" ? formatJsonValue(type, value) : formatText(type, value);
}

/** The reverse of `formatCell`, for a list. */
export function parseListCell(type: ValueType, text: string): Value {
  const trimmed = text.trim();
  if (!trimmed.startsWith("[") || !trimmed.endsWith("]")) return parseText(type, text);
  parseText({ kind: "JSON" }, trimmed);
  return parseJsonValue(type, trimmed);
}
