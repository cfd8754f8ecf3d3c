import type { ReadOptions } from "../formats/rows/row-file.js";
import type { ScalarName } from "../values/value-type.js";
import type { ModelSource, ModelDefinition } from "./model-definition.js";

export interface FileModelOptions extends ReadOptions, Pick<ModelDefinition, "key" | "description"> {
  /** By the file's column names. The other columns' types are inferred. */
  readonly types?: Readonly<Record<string, ScalarName>>;
}

/** Serves the rows of a CSV, JSON or XML file, read-only, and follows changes to it. */
export function fileModel(path: string | URL, options: FileModelOptions = {}): ModelSource {
  return { open: async () => (await import("./file/open-file.js")).openFile(path, options) };
}
