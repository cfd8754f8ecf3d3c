import type { JsonText } from "./json-text.js";

export const scalarNames = [
  "Int",
  "BigInt",
  "Numeric",
  "Float",
  "Boolean",
  "Date",
  "Time",
  "DateTime",
  "Binary",
  "Blob",
  "Point",
  "UUID",
  "Duration",
  "JSON",
  "String",
] as const;

export type ScalarName = (typeof scalarNames)[number];

/** A scalar, with the bounds that its column declares. */
export interface ScalarType {
  readonly kind: ScalarName;
  /** String: the most characters. */
  readonly maxLength?: number;
  /** Numeric: the most digits in all. */
  readonly precision?: number;
  /** Numeric: the decimals. Time, DateTime and Duration: the most digits in a fraction of a second. */
  readonly scale?: number;
  /** Int: 16 for a small integer. Float: 32 for single precision. */
  readonly bits?: 16 | 32;
  /** Time and DateTime: whether the column keeps a zone. Left out, a value may have one or not. */
  readonly zoned?: boolean;
}

export interface EnumType {
  readonly kind: "Enum";
  readonly name: string;
  readonly description?: string;
  /** In sort order. `name` is the value on the wire, and `label` what the database stores. */
  readonly values: readonly { readonly name: string; readonly label: string }[];
}

export interface ListType {
  readonly kind: "List";
  readonly item: ScalarType | EnumType;
}

export type ValueType = ScalarType | EnumType | ListType;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/**
 * A value in its wire form. Int and Float are numbers, JSON is a `JsonText`, and every scalar that a
 * number or a `Date` would alter is a string. Binary and Blob are base64.
 */
export type Value = string | number | boolean | Point | JsonText | readonly (Value | null)[];

/** The type of a list's items, or else the type itself. */
export function itemOf(type: ValueType): ScalarType | EnumType {
  return type.kind === "List" ? type.item : type;
}

export function isBytes({ kind }: ValueType): boolean {
  return kind === "Binary" || kind === "Blob";
}
