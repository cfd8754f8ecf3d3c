/// <reference lib="es2024.arraybuffer" />
import { createHash, randomUUID } from "node:crypto";
import type { Database } from "better-sqlite3";
import { bind, sql, type Sql } from "../../../sql/sql.js";

const bindables = new Map<string, ArrayBuffer>();

/**
 * The driver copies a bound value, and SQLite copies it again into the row. `freed` is a true condition
 * that gives our own memory back in between, so that a large value is held twice and not three times.
 */
export async function withBindable<Result>(
  length: number,
  use: (value: Uint8Array, freed: Sql) => Promise<Result>,
): Promise<Result> {
  const name = randomUUID();
  const memory = new ArrayBuffer(length, { maxByteLength: length });
  bindables.set(name, memory);
  try {
    return await use(Buffer.from(memory, 0, length), sql`(select _rowgate_free(${bind(name)}))`);
  } finally {
    bindables.delete(name);
  }
}

/** Adds the functions that the blob store's SQL calls. */
export function registerBlobFunctions(database: Database): void {
  const connection = randomUUID();
  database.function("_rowgate_connection", { directOnly: true }, () => connection);
  database.function("_rowgate_free", { directOnly: true }, (name: string) => {
    bindables.get(name)?.resize(0);
    // A statement that was tried again would store the emptied value.
    if (!bindables.delete(name)) throw new RangeError("The value to store has been freed");
    return 1;
  });
  database.function("_rowgate_sha256", { deterministic: true, directOnly: true }, (bytes: Buffer | null) =>
    bytes === null ? null : createHash("sha256").update(bytes).digest(),
  );
}
