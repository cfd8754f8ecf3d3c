import type { Config } from "../config/config.js";

/** The path in the address of a database that is a file. Any other address comes back as it is. */
export function pathOfAddress(database: string): string {
  return database.replace(/^sqlite:(\/\/)?/i, "");
}

export function addressOfPath(path: string): string {
  return `sqlite:${path}`;
}

/** Whether several servers can share the database, and each tell its subscribers of the others' edits. */
export function allowsManyInstances({ database = "", readOnly = false }: Config): boolean {
  return readOnly || /^postgres(ql)?:\/\//i.test(database);
}
