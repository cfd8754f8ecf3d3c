import type { OperationDefinitionNode } from "graphql";
import type { Limits } from "../../config/config.js";
import { defaultLimits, limitExceeded } from "../../config/limits.js";
import type { Variables } from "../../reads/reader.js";

/** For each variable, the highest number of extra uses in any one field's arguments. */
export type Repeats = ReadonlyMap<string, number>;

/** Added to each value's size, so that a long list of small numbers counts as large. */
const bytesPerValue = 8;

/** Updates `repeats` from `uses`, the variables in one field's arguments. */
export function noteRepeats(repeats: Map<string, number>, uses: readonly string[]): void {
  const counts = new Map<string, number>();
  for (const name of uses) {
    const earlier = counts.get(name) ?? 0;
    counts.set(name, earlier + 1);
    if (earlier > (repeats.get(name) ?? 0)) repeats.set(name, earlier);
  }
}

/** Each use of a variable is parsed and bound by itself, so `[$a, $a, …]` could make gigabytes of a small body. */
export function checkRepeats(
  repeats: Repeats,
  operation: OperationDefinitionNode,
  variables: Variables,
  limits: Limits,
): void {
  let bytes = 0;
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const times = repeats.get(name);
    if (!times) continue;
    const { start = 0, end = 0 } = defaultValue?.loc ?? {};
    bytes += times * (Object.hasOwn(variables, name) ? sizeOf(variables[name]) : end - start);
  }
  if (bytes > Math.max(limits.maxBodyBytes, defaultLimits.maxBodyBytes)) {
    throw limitExceeded(limits, "maxBodyBytes", "The arguments repeat a large variable too often");
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return bytesPerValue + value.length;
  if (typeof value !== "object" || value === null) return bytesPerValue;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  let size = bytesPerValue;
  if (Array.isArray(value)) for (const item of value) size += sizeOf(item);
  else for (const [key, item] of Object.entries(value)) size += key.length + sizeOf(item);
  return size;
}
