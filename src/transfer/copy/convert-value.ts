import { isUtf8 } from "node:buffer";
import { familyOf } from "../../formats/rows/columns/evidence.js";
import { formatCell, parseListCell } from "../../formats/rows/json/json-value.js";
import { nameOfLabel } from "../../values/codecs/enum.js";
import { parseText } from "../../values/codecs.js";
import { ValueError } from "../../values/value-error.js";
import type { Value, ValueType } from "../../values/value-type.js";

/** Carries a value to a column that may have another type. Throws a `ValueError` if it would change. */
export function converter(from: ValueType, to: ValueType): (value: Value) => Value {
  if (from.kind === "List" && to.kind === "List") {
    const convert = converter(from.item, to.item);
    return (list) =>
      (list as readonly (Value | null)[]).map((item) => (item === null ? null : convert(item)));
  }
  const [fromBytes, toBytes] = [familyOf(from) === "bytes", familyOf(to) === "bytes"];
  if ((from.kind === to.kind && from.kind !== "Enum") || (fromBytes && toBytes)) return (value) => value;
  return (value) => {
    const text = fromBytes ? decode(value as string) : storedText(from, value, to);
    if (toBytes) return Buffer.from(text).toString("base64");
    if (to.kind === "Enum") return parseText(to, nameOfLabel(to, text) ?? text);
    return to.kind === "List" ? parseListCell(to, text) : parseText(to, text);
  };
}

/** What the other database holds, which for an enum is not its name in the API. */
function storedText(from: ValueType, value: Value, to: ValueType): string {
  const text = formatCell(from, value);
  if (from.kind === "Enum") return from.values.find(({ name }) => name === value)?.label ?? text;
  if (from.kind === "Boolean" && familyOf(to) === "number") return value ? "1" : "0";
  return from.kind === "DateTime" && to.kind === "Date" ? text.replace(/T00:00:00$/, "") : text;
}

function decode(base64: string): string {
  const bytes = Buffer.from(base64, "base64");
  if (!isUtf8(bytes)) throw new ValueError("The bytes are not text, and the column does not hold bytes.");
  return bytes.toString();
}
