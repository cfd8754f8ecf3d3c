import { parseText } from "../../../values/codecs.js";
import { JsonText } from "../../../values/json-text.js";
import { parseLibgdaText } from "../../../values/libgda-text.js";
import { expected, ValueError } from "../../../values/value-error.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import { readGdaText } from "../../gda/read-gda-array.js";
import { parseJsonValue, parseListCell } from "../json/json-value.js";
import type { Field, ReadableFormat } from "../row-file.js";
import type { Convention } from "./convention.js";
import { plainDate, plainTime } from "./date-spelling.js";
import { familyOf, plainlySpelt } from "./evidence.js";
import { plainNumber } from "./number-spelling.js";

/** Gives a field's canonical value, or throws a `ValueError`. A missing field stays undefined. */
export type FieldReader = (field: Field) => Value | null | undefined;

type TextReader = (text: string) => Value | null;

/** Thrown when a value can be read in two ways and the column's convention is not known yet. */
export class Undecided extends Error {}

export function fieldReader(format: ReadableFormat, type: ValueType, convention?: Convention): FieldReader {
  const read = textReader(format, type, convention);
  const hasEmptyValue = type.kind === "String" || type.kind === "Enum" || familyOf(type) === "bytes";
  const readsBlank = hasEmptyValue || (type.kind === "JSON" && format.endsWith("json"));
  return (field) => {
    if (typeof field !== "string") return field && parseJsonValue(type, field.text);
    if (field !== "") return read(field);
    // A file in which every field is quoted has no other way to leave a number out.
    const isLabel = type.kind !== "Enum" || type.values.some(({ label }) => label === "");
    return readsBlank && isLabel ? read(field) : null;
  };
}

function textReader(format: ReadableFormat, type: ValueType, convention: Convention | undefined): TextReader {
  if (type.kind === "List") return (text) => parseListCell(type, text);
  if (type.kind === "JSON" && format.endsWith("json")) return (text) => new JsonText(JSON.stringify(text));
  if (format === "xml") return (text) => readGdaText(type, text);
  const family = familyOf(type);
  if (family === "bytes") return bytesReader(type, convention);
  if (family === "number") return numberReader(type, convention);
  if (family === "date") return dateReader(type, convention);
  if (type.kind === "Time") return (text) => parseText(type, plainTime(text));
  return (text) => parseText(type, text);
}

function bytesReader(type: ValueType, convention: Convention | undefined): TextReader {
  if (convention?.bytes === "libgda") return (text) => parseLibgdaText(type, text);
  return (text) => {
    if (!convention) throw new Undecided();
    try {
      return parseText(type, text);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      throw new ValueError(`${error.message} For libgda's escapes, give --bytes libgda.`);
    }
  };
}

function numberReader(type: ValueType, convention: Convention | undefined): TextReader {
  const decimal = convention?.decimal ?? "point";
  const plain = decimal === "point" ? plainlySpelt : /^-?\d+$/;
  return (text) => {
    if (plain.test(text)) return parseText(type, text);
    if (!convention) throw new Undecided();
    const number = plainNumber(text, decimal);
    if (number === undefined && decimal === "comma" && /\d/.test(text))
      throw expected("a number with a decimal comma", text);
    if (number === undefined && !/^\s*[+-]?(?:nan|inf|infinity)\s*$/i.test(text))
      throw expected("a number", text);
    return parseText(type, number ?? text);
  };
}

function dateReader(type: ValueType, convention: Convention | undefined): TextReader {
  const iso = type.kind === "Date" ? /^\d{4}-\d\d-\d\d$/ : /^\d{4}-\d\d-\d\d[T ][\d:.+Z-]+$/;
  return (text) => {
    if (iso.test(text)) return parseText(type, text);
    if (!convention) throw new Undecided();
    if (/^\s*\d\d?[./-]\w+[./-]\d\d(?!\d)/.test(text))
      throw expected("a date with all four digits of its year", text);
    const plain = plainDate(text, convention.dateOrder ?? "dmy");
    // A spreadsheet adds midnight to a day.
    return parseText(type, type.kind === "Date" ? plain.replace(/ 0?0:00(?::00(?:\.0+)?)?$/, "") : plain);
  };
}
