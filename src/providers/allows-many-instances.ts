import type { Config } from "../config/config.js";

/** Whether several servers can share the database, and each tell its subscribers of the others' edits. */
export function allowsManyInstances({ database = "", readOnly = false }: Config): boolean {
  return readOnly || /^postgres(ql)?:\/\//i.test(database);
}
