import { formatText } from "../../values/codecs.js";
import type { Value, ValueType } from "../../values/value-type.js";

/** A value for a person to read. It never passes through a `Date` or a rounded number. */
export function displayText(type: ValueType, value: Value | null): string {
  if (value === null) return "NULL";
  if (type.kind === "Enum")
    return type.values.find(({ name }) => name === value)?.label ?? formatText(type, value);
  if (type.kind === "Blob") return "a file";
  if (type.kind === "List") {
    return `[${(value as readonly (Value | null)[]).map((item) => displayText(type.item, item)).join(", ")}]`;
  }
  const text = formatText(type, value);
  return type.kind === "DateTime" ? text.replace("T", " ") : text;
}

export function isNumber({ kind }: ValueType): boolean {
  return kind === "Int" || kind === "BigInt" || kind === "Numeric" || kind === "Float";
}

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const unit = ["B", "kB", "MB", "GB"][power] ?? "";
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
