import type { ScalarType, Value, ValueType } from "../value-type.js";

/** All that is known about one type. `parse` and `parseText` give canonical values, and the rest take them. */
export interface Codec<V extends Value, T extends ValueType = ScalarType> {
  parse(wire: unknown, type: T): V;
  /** Absent where a column can declare no bounds. */
  fit?(value: V, type: T): V;
  parseText(text: string, type: T): V;
  format(value: V, type: T): string;
  compare(a: V, b: V, type: T): number;
}

export function order<T extends string | number | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
