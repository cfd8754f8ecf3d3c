import type { Database } from "better-sqlite3";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Cell } from "../../../sql/sql.js";

/** A row is passed as one function's arguments, and SQLite limits their number. */
const widestRow = 100;

export function sizeOf(row: readonly Cell[]): number {
  let size = 0;
  for (const cell of row) size += typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 1;
  return size;
}

/**
 * A select, rewritten to pass its rows to the collector, if it can be. The driver's `all` cannot be stopped
 * when it has read too much, and its iterator costs more for each row than a call from SQL does.
 */
export function passingRows(text: string, width: number): string | undefined {
  if (!text.startsWith("select ") || width > widestRow) return undefined;
  const cells = Array.from({ length: width }, (_, index) => `c${index}`).join();
  // Under `count`, SQLite would drop the select's order. Under `group_concat` it keeps it.
  return `with _rowgate_rows (${cells}) as (${text}\n) select group_concat(_rowgate_row(${cells})) from _rowgate_rows`;
}

/** Gathers one statement's rows, and stops it when they hold too many bytes. */
export class RowCollector {
  #rows: Cell[][] = [];
  #bytes = 0;
  #maxBytes = 0;

  constructor(database: Database) {
    database.function("_rowgate_row", { varargs: true, directOnly: true }, (...row: Cell[]) => {
      this.add(row);
      return null;
    });
  }

  collect(maxBytes: number, run: () => void): Cell[][] {
    const rows = this.#rows;
    this.#bytes = 0;
    this.#maxBytes = maxBytes;
    try {
      run();
      return rows;
    } finally {
      this.#rows = [];
    }
  }

  add(row: Cell[]): void {
    this.#bytes += sizeOf(row);
    if (this.#bytes > this.#maxBytes) {
      const message = `The response would be too large: limits.maxResponseBytes is ${this.#maxBytes}.`;
      throw new RowgateError("LIMIT_EXCEEDED", message);
    }
    this.#rows.push(row);
  }
}
