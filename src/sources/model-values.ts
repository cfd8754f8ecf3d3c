import { enumOf } from "../catalog/name-enums.js";
import { formatText, parseText, parseValue, plainValue } from "../values/codecs.js";
import { isBytes, type Value, type ValueType } from "../values/value-type.js";

/** JavaScript's own forms of a value, as the wire has them. */
function toWire(type: ValueType, given: unknown): unknown {
  if (type.kind === "List" && Array.isArray(given))
    return given.map((item) => toWire(type.item, item ?? null));
  if (given instanceof Date && !Number.isNaN(given.getTime())) {
    if (type.kind === "DateTime") return given.toISOString();
    if (type.kind === "Date") return given.toISOString().replace("T00:00:00.000Z", "");
  }
  if (typeof given === "bigint" && type.kind === "Int") return Number(given);
  const isExact = type.kind === "Numeric" || (type.kind === "BigInt" && Number.isSafeInteger(given));
  return typeof given === "number" && isExact ? String(given) : given;
}

/** The canonical form of what a model gave. Throws a `ValueError` if it is not of the type. */
export function readValue(type: ValueType, given: unknown): Value {
  return parseValue(type, toWire(type, given));
}

/** What a model is given: a value as hooks see it, but with bytes as a `Buffer`. */
export function writeValue(type: ValueType, value: Value): unknown {
  return isBytes(type) ? Buffer.from(value as string, "base64") : plainValue(value);
}

/** Between a column's own type and the one that it is served as. An enum's values are paired by place. */
export function converter(from: ValueType, to: ValueType): (value: Value) => Value {
  if (from.kind !== to.kind) return (value) => parseText(to, formatText(from, value));
  const [before, after] = [enumOf(from), enumOf(to)];
  if (!before || !after) return (value) => value;
  const names = new Map(before.values.map(({ name }, place) => [name, after.values[place]?.name ?? name]));
  const rename = (name: Value | null): string | null => names.get(name as string) ?? null;
  return (value) => (Array.isArray(value) ? (value as Value[]).map(rename) : (rename(value) ?? value));
}
