import { formatText } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import { checkText } from "../connections/batch.js";
import type { Native } from "../values/native.js";
import { hexLiteral, writeArray } from "./array-literal.js";

type Encoder = (value: Value) => string;

/** ISO 8601 has a year 0 and signed years, where PostgreSQL has BC. */
function writeYear(text: string): string {
  const [, digits, rest = ""] = /^([+-]\d+|0000)(-.*)$/.exec(text) ?? [];
  if (digits === undefined) return text;
  const year = Number(digits);
  const written = String(year > 0 ? year : 1 - year).padStart(4, "0") + rest.replace("T", " ");
  return year > 0 ? written : `${written} BC`;
}

/** Spells a canonical value so that PostgreSQL reads it the same under any setting. */
export function textEncoder(type: ValueType, native: Native): Encoder {
  switch (type.kind) {
    case "List": {
      const encode = textEncoder(type.item, native);
      return (value) => {
        const items = (value as readonly (Value | null)[]).map((item) =>
          item === null ? null : encode(item),
        );
        return writeArray(items, native.delimiter);
      };
    }
    case "Enum": {
      const labels = new Map<Value, string>(type.values.map(({ name, label }) => [name, label]));
      return (name) => {
        const label = labels.get(name);
        if (label === undefined) throw new ValueError(`Expected a value of the enum ${type.name}.`);
        return label;
      };
    }
    case "String":
      return (value) => checkText(value as string);
    case "Binary":
    case "Blob":
      return (value) => hexLiteral(Buffer.from(value as string, "base64"));
    case "Date":
    case "DateTime":
      return (value) => writeYear(value as string);
    case "Float":
    case "Point":
    case "JSON":
      return (value) => formatText(type, value);
    default:
      return String;
  }
}

const smallerUnits = {
  year: /[MDT]/,
  month: /[DT]/,
  day: /T/,
  hour: /T.*[MS]/,
  minute: /S/,
};

const longestName = 63;

/** Refuses a value that PostgreSQL would silently truncate, in cases that a `ValueType`'s bounds do not cover. */
export function checkStorable(native: Native, value: Value | null): void {
  if (Array.isArray(value))
    for (const item of value as readonly (Value | null)[]) checkStorable(native, item);
  if (typeof value !== "string") return;
  const { builtin, intervalUnit } = native;
  if (builtin === "name" && Buffer.byteLength(value) > longestName) {
    throw new ValueError(`Expected text of at most ${String(longestName)} bytes.`);
  }
  if (builtin === "char" && Buffer.byteLength(value) > 1)
    throw new ValueError("Expected one ASCII character.");
  if (builtin === "money" && !/\d/.test(value)) throw new ValueError("Expected a finite amount of money.");
  if (intervalUnit && value !== "PT0S" && smallerUnits[intervalUnit].test(value)) {
    throw new ValueError(`Expected a duration with no unit smaller than the ${intervalUnit}.`);
  }
}
