import type { ValueType } from "../../../values/value-type.js";
import { dayAndMonth } from "./date-spelling.js";
import { plainNumber } from "./number-spelling.js";

export interface Sighting {
  readonly line: number;
  readonly value: string;
}

/** The kinds of value that people spell in more than one way. */
type Family = "number" | "date" | "bytes";

const families: Partial<Record<ValueType["kind"], Family>> = {
  Int: "number",
  BigInt: "number",
  Numeric: "number",
  Float: "number",
  Date: "date",
  DateTime: "date",
  Binary: "bytes",
  Blob: "bytes",
};

export const familyOf = (type: ValueType): Family | undefined => families[type.kind];

/**
 * What one value shows about its column's convention. Doubtful ones, such as 1.234, 1,234 and 03/04/2024, can
 * be read both ways.
 */
type Sign = "point" | "comma" | "doubtfulPoint" | "doubtfulComma" | "dmy" | "mdy" | "doubtfulDate" | "libgda";

/** The first value in a column that shows each sign. */
export type Evidence = Partial<Record<Sign, Sighting>>;

/** A number that has only one reading, as its point cannot set off thousands. */
export const plainlySpelt = /^-?\d+(?:\.(?:\d\d?|\d{4,}))?$/;

export function gather(evidence: Evidence, family: Family, value: string, line: number): void {
  const sign =
    family === "number" ? numberSign(value) : family === "date" ? dateSign(value) : bytesSign(value);
  if (sign) evidence[sign] ??= { line, value };
}

function numberSign(text: string): Sign | undefined {
  if (plainlySpelt.test(text)) return text.includes(".") ? "point" : undefined;
  const [point, comma] = [plainNumber(text, "point"), plainNumber(text, "comma")];
  if (point === comma) return undefined;
  if (point === undefined || comma === undefined) return point === undefined ? "comma" : "point";
  return text.includes(".") ? "doubtfulPoint" : "doubtfulComma";
}

function dateSign(text: string): Sign | undefined {
  const [first = 0, second = 0] = dayAndMonth(text) ?? [];
  if (first === second || Math.min(first, second) > 12) return undefined;
  return first > 12 ? "dmy" : second > 12 ? "mdy" : "doubtfulDate";
}

function bytesSign(text: string): Sign | undefined {
  return text.includes("\\") && !text.startsWith("\\x") ? "libgda" : undefined;
}
