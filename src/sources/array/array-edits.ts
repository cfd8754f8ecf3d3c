import type { HookValues } from "../../config/config.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { ModelDefinition, ModelEdits } from "../model-definition.js";

/** The same for rows with equal keys. */
export type Identify = (row: HookValues) => string;

export function positionsOf(rows: readonly object[], identify: Identify): Map<string, number> {
  return new Map(rows.map((row, position) => [identify(row), position]));
}

interface Step {
  readonly key?: HookValues;
  /** Absent for a delete. */
  readonly values?: HookValues;
}

function afterSteps(rows: readonly object[], steps: readonly Step[], identify: Identify): object[] {
  const next: (object | undefined)[] = [...rows];
  const positions = positionsOf(steps.some(({ key }) => key) ? rows : [], identify);
  for (const { key, values } of steps) {
    const position = key ? positions.get(identify(key)) : next.length;
    if (position === undefined)
      throw new RowgateError("CONFLICT", "The row has just been removed from the array.");
    if (key) positions.delete(identify(key));
    const prototype = Object.getPrototypeOf(next[position] ?? {}) as object | null;
    const row = values && (Object.setPrototypeOf({ ...next[position], ...values }, prototype) as object);
    next[position] = row;
    if (row) positions.set(identify(row), position);
  }
  return next.filter((row) => row !== undefined);
}

/** A batch is noted, and then made in one step, so that no other code sees a part of it. */
export function arrayEdits(
  rows: object[],
  identify: Identify,
): ModelEdits & Pick<ModelDefinition, "transaction"> {
  const batches = new WeakMap<AbortSignal, Step[]>();
  return {
    insert: (values, { signal }) => batches.get(signal)?.push({ values }),
    update: (key, values, { signal }) => batches.get(signal)?.push({ key, values }),
    delete: (key, { signal }) => batches.get(signal)?.push({ key }),
    async transaction(work, { signal }) {
      const steps: Step[] = [];
      batches.set(signal, steps);
      await work();
      const next = afterSteps(rows, steps, identify);
      rows.length = next.length;
      for (const [position, row] of next.entries()) rows[position] = row;
    },
  };
}
