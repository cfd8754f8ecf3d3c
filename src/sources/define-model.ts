import type { ModelSource, ModelDefinition } from "./model-definition.js";

/** Makes a model for `sources`. Given a function, it calls that once for each gateway, at the start. */
export function defineModel(
  definition: ModelDefinition | (() => ModelDefinition | Promise<ModelDefinition>),
): ModelSource {
  return { open: typeof definition === "function" ? definition : () => definition };
}
