import type { ScalarName, ScalarType } from "../../../values/value-type.js";

const kinds: readonly (readonly [RegExp, ScalarName])[] = [
  [/\b(?:u?big ?int(?:eger)?|u?int8|u?int64)\b/, "BigInt"],
  [/\b(?:u|tiny|small|medium)?int(?:eger|\d+)?\b/, "Int"],
  [/^(?:numeric|decimal)\b/, "Numeric"],
  [/^(?:real|double|float\d*)\b/, "Float"],
  [/^bool/, "Boolean"],
  [/^(?:datetime|timestamp)/, "DateTime"],
  [/^date\b/, "Date"],
  [/^time(?:tz)?\b/, "Time"],
  [/blob\b/, "Blob"],
  [/^uuid\b/, "UUID"],
  [/^jsonb?\b/, "JSON"],
];

/**
 * The type that a column's declaration names. Undefined if it names none, and the type must be inferred from
 * values.
 */
export function columnType(declaration: string): ScalarType | undefined {
  const declared = declaration.trim().toLowerCase();
  // `create table … as select` declares NUM for dates, booleans and decimals alike.
  if (declared === "" || declared === "any" || declared === "num") return undefined;
  const kind = kinds.find(([pattern]) => pattern.test(declared))?.[1] ?? "String";
  const [, size, scale = "0"] = /\(\s*([1-9]\d*)\s*(?:,\s*(\d+)\s*)?\)/.exec(declared) ?? [];
  if (size === undefined) return { kind };
  if (kind === "Numeric") return { kind, precision: Number(size), scale: Number(scale) };
  return kind === "String" && /char|clob|text/.test(declared) ? { kind, maxLength: Number(size) } : { kind };
}
