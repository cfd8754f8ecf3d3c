import { binaryCodec } from "./codecs/binary.js";
import { booleanCodec } from "./codecs/boolean.js";
import type { Codec } from "./codecs/codec.js";
import { dateTimeCodec } from "./codecs/date-time.js";
import { dateCodec } from "./codecs/date.js";
import { durationCodec } from "./codecs/duration.js";
import { enumCodec } from "./codecs/enum.js";
import { floatCodec } from "./codecs/float.js";
import { bigIntCodec, intCodec } from "./codecs/integers.js";
import { jsonCodec } from "./codecs/json.js";
import { createListCodec } from "./codecs/list.js";
import { numericCodec } from "./codecs/numeric.js";
import { pointCodec } from "./codecs/point.js";
import { stringCodec } from "./codecs/string.js";
import { timeCodec } from "./codecs/time.js";
import { uuidCodec } from "./codecs/uuid.js";
import { parseExactJson } from "./exact-json.js";
import { JsonText } from "./json-text.js";
import { ValueError } from "./value-error.js";
import type { Value, ValueType } from "./value-type.js";

const codecs: Readonly<Record<ValueType["kind"], Codec<Value, ValueType>>> = {
  Int: intCodec,
  BigInt: bigIntCodec,
  Numeric: numericCodec,
  Float: floatCodec,
  Boolean: booleanCodec,
  Date: dateCodec,
  Time: timeCodec,
  DateTime: dateTimeCodec,
  Binary: binaryCodec,
  Blob: binaryCodec,
  Point: pointCodec,
  UUID: uuidCodec,
  Duration: durationCodec,
  JSON: jsonCodec,
  String: stringCodec,
  Enum: enumCodec,
  List: createListCodec((type) => codecs[type.kind]),
};

/** Checks the form of a wire value and gives its canonical spelling. The type's bounds are not applied. */
export function parseValue(type: ValueType, wire: unknown): Value {
  return codecs[type.kind].parse(wire, type);
}

/** Gives a canonical value as a column with the type's bounds keeps it, or refuses if that would alter it. */
export function fitValue(type: ValueType, value: Value): Value {
  return codecs[type.kind].fit?.(value, type) ?? value;
}

/** As `fitValue`, but a value that breaks the bounds stays as it is: a database may already hold one. */
export function fitOrKeep(type: ValueType, value: Value): Value {
  try {
    return fitValue(type, value);
  } catch (error) {
    if (error instanceof ValueError) return value;
    throw error;
  }
}

/** Reads what `formatText`, PostgreSQL or libgda writes. The type's bounds are not applied. */
export function parseText(type: ValueType, text: string): Value {
  return codecs[type.kind].parseText(text, type);
}

/** Text that `parseText` reads back as the same value. */
export function formatText(type: ValueType, value: Value): string {
  return codecs[type.kind].format(value, type);
}

/** Orders two canonical values by what they mean: -1, 0 or 1. */
export function compareValues(type: ValueType, a: Value, b: Value): number {
  return codecs[type.kind].compare(a, b, type);
}

/** What a hook or a library caller sees: JSON parsed, with long numbers as `ExactNumber`, and all else as it is. */
export function plainValue(value: Value | null): unknown {
  if (value instanceof JsonText) return parseExactJson(value.text);
  return Array.isArray(value) ? (value as readonly (Value | null)[]).map(plainValue) : value;
}

/** The type as GraphQL spells it, such as `Numeric` or `[Int]`. */
export function typeName(type: ValueType): string {
  if (type.kind === "List") return `[${typeName(type.item)}]`;
  return type.kind === "Enum" ? type.name : type.kind;
}
