import type { Column } from "../catalog/model.js";
import { formatCell } from "../formats/rows/json/json-value.js";
import { fitValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";

type Given = Value | null | undefined;

/** The value as its column would give it back, as text. Undefined if the column cannot hold it. */
export function storedText({ type }: Column, value: Value): string | undefined {
  try {
    return formatCell(type, fitValue(type, value));
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** One text for equal keys, or undefined if a part is missing. */
export function keyText(columns: readonly Column[], values: readonly Given[]): string | undefined {
  const parts = columns.map((column, index) => {
    const value = values[index];
    return value === null || value === undefined ? undefined : storedText(column, value);
  });
  return parts.includes(undefined) ? undefined : JSON.stringify(parts);
}

/** Picks the values of `wanted` out of a row that has `columns`. */
export function picker(
  columns: readonly Column[],
  wanted: readonly Column[],
): (values: readonly Given[]) => Given[] {
  const positions = wanted.map((column) => columns.indexOf(column));
  return (values) => positions.map((position) => values[position]);
}
