import type { Config } from "./config.js";

/** A `postgres://` URL, or libpq's other spelling, such as `host=db dbname=shop`. */
export function isPostgresAddress(database: string): boolean {
  return /^postgres(ql)?:\/\/|(^\s*|^\s*\w+\s*=.*\s)(host|hostaddr|port|dbname|user|service)\s*=/is.test(
    database,
  );
}

/** The path in the address of a database that is a file. Any other address comes back as it is. */
export function pathOfAddress(database: string): string {
  return database.replace(/^sqlite:(\/\/)?/i, "");
}

export function addressOfPath(path: string): string {
  return `sqlite:${path}`;
}

/** Whether several servers can share the database, and each tell its subscribers of the others' edits. */
export function allowsManyInstances({ database = "", readOnly = false }: Config): boolean {
  return readOnly || isPostgresAddress(database);
}
