import { ValueError } from "../../../values/value-error.js";
import type { Value } from "../../../values/value-type.js";
import type { Native } from "../values/native.js";

const smallerUnits = {
  year: /[MDT]/,
  month: /[DT]/,
  day: /T/,
  hour: /T.*[MS]/,
  minute: /S/,
};

const longestName = 63;

/** Refuses what PostgreSQL would cut in silence, and that no bound of a value type describes. */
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
