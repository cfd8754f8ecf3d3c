import type { ModelSource, ModelDefinition } from "./model-definition.js";

export interface ArrayModelOptions extends Partial<Pick<ModelDefinition, "columns" | "key" | "description">> {
  readonly readOnly?: boolean;
}

/** Serves an array of objects as it is at each request. Edits change the array itself. */
export function arrayModel(rows: readonly object[], options: ArrayModelOptions = {}): ModelSource {
  return { open: async () => (await import("./array/open-array.js")).openArray(rows, options) };
}
