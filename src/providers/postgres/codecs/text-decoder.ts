import { parseText } from "../../../values/codecs.js";
import { JsonText } from "../../../values/json-text.js";
import { splitArrayLiteral } from "../../../values/syntax/array-literal.js";
import { ValueError } from "../../../values/value-error.js";
import type { EnumType, Value, ValueType } from "../../../values/value-type.js";
import type { Native } from "../values/native.js";

export type Decoder = (text: string) => Value;

export function readHex(text: string): Buffer {
  return Buffer.from(text.slice(2), "hex");
}

function readFloat(text: string): number {
  const number = Number(text);
  if (!Number.isFinite(number)) throw new ValueError(`A Float must be a finite number, and this is ${text}.`);
  return number;
}

/** Whatever the locale's symbols, money is printed with all its digits. A sum comes as a plain number. */
function readMoney(text: string, scale: number): string {
  if (/^-?\d+(\.\d+)?$/.test(text)) return text;
  const digits = text.replace(/\D/g, "");
  const sign = /[-(−]/.test(text) ? "-" : "";
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function readArray(text: string, delimiter?: string): (string | null)[] {
  // Bounds come first when they do not start at one, as in [0:1]={a,b}.
  const items = splitArrayLiteral(text.startsWith("[") ? text.slice(text.indexOf("=") + 1) : text, delimiter);
  if (items) return items;
  throw new ValueError(
    "Expected an array of one dimension. Set the column's type to String to read it as text.",
  );
}

function enumDecoder(type: EnumType): Decoder {
  const names = new Map(type.values.map(({ name, label }) => [label, name]));
  return (label) => {
    const name = names.get(label);
    if (name === undefined)
      throw new ValueError(`Expected one of the labels that ${type.name} had when it was read.`);
    return name;
  };
}

const plainTimestamp = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?(?:\+00)?$/;

function readTimestamp(type: ValueType, text: string): Value {
  if (!plainTimestamp.test(text)) return parseText(type, text);
  const inUtc = text.endsWith("+00");
  const time = text.slice(11, inUtc ? -3 : undefined);
  return `${text.slice(0, 10)}T${time.length > 8 ? time.padEnd(15, "0") : time}${inUtc ? "Z" : ""}`;
}

/** Reads what PostgreSQL prints. The common spellings are canonical already, and skip the parser. */
export function textDecoder(type: ValueType, native: Native): Decoder {
  switch (type.kind) {
    case "List": {
      const decode = textDecoder(type.item, native);
      return (text) => readArray(text, native.delimiter).map((item) => (item === null ? null : decode(item)));
    }
    case "Enum":
      return enumDecoder(type);
    case "Int":
      return Number;
    case "Float":
      return readFloat;
    case "Numeric":
      return native.builtin === "money" ? (text) => readMoney(text, type.scale ?? 0) : String;
    case "BigInt":
    case "String":
    case "UUID":
      return String;
    case "Boolean":
      return (text) => text.startsWith("t");
    case "Binary":
    case "Blob":
      return (text) => readHex(text).toString("base64");
    case "JSON":
      return (text) => new JsonText(text);
    case "Date":
      return (text) => (text.length === 10 ? text : parseText(type, text));
    case "DateTime":
      return (text) => readTimestamp(type, text);
    case "Time":
    case "Duration":
    case "Point":
      return (text) => parseText(type, text);
  }
}
