import { deepStrictEqual } from "node:assert";

/** Comparing the JSON is quicker. The assertion allows for another order of keys, and shows the difference. */
export function checkEqual(actual, expected) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) deepStrictEqual(actual, expected);
}
