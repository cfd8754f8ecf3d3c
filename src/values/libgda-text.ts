import { formatText, parseText } from "./codecs.js";
import { base64ToEscapes, escapesToBase64 } from "./syntax/bytes.js";
import { isBytes, type Value, type ValueType } from "./value-type.js";

/** `parseText` for text known to come from libgda, where bytes are never base64 and a boolean may be any integer. */
export function parseLibgdaText(type: ValueType, text: string): Value {
  if (isBytes(type)) return escapesToBase64(text);
  if (type.kind === "Boolean" && /^\s*[+-]?\d+$/.test(text)) return /[1-9]/.test(text);
  return parseText(type, text);
}

/** The spelling that most versions of libgda read, among those that lose nothing. */
export function formatLibgdaText(type: ValueType, value: Value): string {
  const text = formatText(type, value);
  if (isBytes(type)) return base64ToEscapes(text);
  if (type.kind === "Boolean") return text.toUpperCase();
  if (type.kind === "DateTime") return text.replace("T", " ").replace("Z", "+00");
  return type.kind === "Time" ? text.replace(/([+-]\d\d):00$/, "$1") : text;
}
