import type { Column } from "../catalog/model.js";
import type { Getter, RowSelection } from "../reads/row-selection.js";
import { compareValues } from "../values/codecs.js";
import { JsonText } from "../values/json-text.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";

/** A stray stored value, which is kept as its text, equals nothing. */
export function sameValue(column: Column, left: Value | null, right: Value | null): boolean {
  if (left === null || right === null) return left === right;
  try {
    return compareValues(column.type, left, right) === 0;
  } catch (error) {
    if (error instanceof ValueError || error instanceof SyntaxError) return false;
    throw error;
  }
}

/** Selects what is needed to name the fields in which a row does not hold these values. */
export function selectDifferences(
  fields: RowSelection,
  values: ReadonlyMap<Column, Value | null>,
): Getter<string[]> {
  const checks = [...values].map(([column, value]) => ({
    name: column.name,
    holds: selectHolds(fields, column, value),
  }));
  return (row) => checks.filter(({ holds }) => !holds(row)).map(({ name }) => name);
}

function selectHolds(fields: RowSelection, column: Column, value: Value | null): Getter<boolean> {
  if (column.type.kind !== "Blob") {
    const stored = fields.lenientValue(column);
    return (row) => sameValue(column, value, asSeen(stored(row)));
  }
  const bytes = typeof value === "string" ? Buffer.from(value, "base64") : null;
  const start = fields.blobStart(column, (bytes?.length ?? 0) + 1);
  return (row) => {
    const stored = start(row);
    return bytes && stored ? bytes.equals(stored) : bytes === stored;
  };
}

/** A client reads JSON's own null as it reads NULL, and can expect nothing else of it. */
function asSeen(value: Value | null): Value | null {
  return value instanceof JsonText && value.text.trim() === "null" ? null : value;
}
