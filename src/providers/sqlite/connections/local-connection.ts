import Sqlite, { type Database, type Statement as DriverStatement } from "better-sqlite3";
import { LRUCache } from "lru-cache";
import { spell, type Cell } from "../../../sql/sql.js";
import { registerFunctions } from "../functions/register-functions.js";
import { translateError } from "../errors/translate-error.js";
import {
  fileLost,
  Overrun,
  type Connection,
  type ConnectionSettings,
  type Described,
  type BoundSql,
} from "./connection.js";
import { passingRows, RowCollector, sizeOf } from "./row-collector.js";

type Prepared = DriverStatement<[readonly Cell[]], Cell[]>;

const batchBytes = 4 * 1024 * 1024;

/** A connection in this process. It never waits for a lock, as that would block the event loop. */
export class LocalConnection implements Connection {
  readonly database: Database;
  stopAt = Infinity;
  isStale = false;
  readonly #prepared = new LRUCache<string, Prepared>({
    max: 500,
    maxSize: 1_000_000,
    sizeCalculation: (_prepared, text) => text.length + 1,
  });
  readonly #passing = new WeakMap<Prepared, Prepared | undefined>();
  readonly #collector: RowCollector;
  readonly #cursors = new Map<number, Iterator<Cell[], unknown>>();
  #lastCursor = 0;

  constructor({ path, readOnly, role, synchronous = "extra", journalMode }: ConnectionSettings) {
    let database: Database | undefined;
    try {
      database = new Sqlite(path, { fileMustExist: true, readonly: readOnly, timeout: 0 });
      database.defaultSafeIntegers();
      database.pragma(role === "reader" ? "query_only = on" : "foreign_keys = on");
      // Readers need it too, as any connection may make a checkpoint. Only "extra" makes the removal of a rollback
      // journal durable, and in WAL mode it is the same as "full". On macOS, a plain fsync stops at the drive's cache.
      if (!readOnly) database.pragma(`synchronous = ${synchronous}`);
      if (synchronous === "full" || synchronous === "extra") database.pragma("fullfsync = on");
      // Only WAL mode is stored in the file, so set the mode on each writer.
      if (role === "writer" && journalMode) database.pragma(`journal_mode = ${journalMode}`);
    } catch (error) {
      database?.close();
      throw translateError(error);
    }
    this.database = database;
    this.#collector = new RowCollector(database);
    registerFunctions(database, () => {
      if (performance.now() >= this.stopAt) throw new Overrun();
    });
  }

  get open(): boolean {
    return this.database.open;
  }

  get inTransaction(): boolean {
    return this.database.inTransaction;
  }

  rows(statement: BoundSql, maxBytes = Infinity): Cell[][] {
    return this.#rows(statement, maxBytes, true);
  }

  describedRows(statement: BoundSql, maxBytes = Infinity): Described {
    // A hook's SQL may end in a semicolon, so it cannot be wrapped as a subquery.
    const rows = this.#rows(statement, maxBytes, false);
    return { rows, columns: rows.length > 0 ? this.#cached(statement.text).columns() : [] };
  }

  run({ text, values }: BoundSql): number {
    try {
      return this.#cached(text).run(values).changes;
    } catch (error) {
      throw translateError(error, this.database, text);
    }
  }

  openCursor({ text, values }: BoundSql): number {
    // A prepared statement is busy while it is iterated, so a cursor prepares its own.
    const rows = this.use(() => this.#prepare(text).iterate(values));
    this.#cursors.set(++this.#lastCursor, rows);
    // The driver would refuse to write while a cursor is open, though SQLite allows it.
    this.database.unsafeMode(true);
    return this.#lastCursor;
  }

  fetch(cursor: number, size: number): Cell[][] {
    const source = this.#cursors.get(cursor);
    return this.use(() => {
      if (!this.open) throw fileLost();
      const rows: Cell[][] = [];
      for (let bytes = 0; source && rows.length < size && bytes < batchBytes;) {
        const next = source.next();
        if (next.done) break;
        rows.push(next.value);
        bytes += sizeOf(next.value);
      }
      return rows;
    });
  }

  closeCursor(cursor: number): void {
    this.#cursors.get(cursor)?.return?.();
    if (this.#cursors.delete(cursor) && this.#cursors.size === 0) this.database.unsafeMode(false);
  }

  finish(ending: "commit" | "rollback"): void {
    for (const cursor of this.#cursors.keys()) this.closeCursor(cursor);
    if (ending === "commit" && !this.open) throw fileLost();
    if (this.inTransaction) this.run({ text: ending, values: [] });
  }

  /** Runs work on the driver's own connection, and translates its errors. */
  use<Result>(work: (database: Database) => Result): Result {
    try {
      return work(this.database);
    } catch (error) {
      throw translateError(error, this.database);
    }
  }

  interrupt(): void {
    this.stopAt = 0;
  }

  close(): void {
    for (const cursor of this.#cursors.keys()) this.closeCursor(cursor);
    this.database.close();
  }

  abandon(): void {
    this.close();
  }

  #forgetIfStale(): void {
    if (!this.isStale || this.inTransaction || this.#cursors.size > 0) return;
    this.database.exec("pragma shrink_memory; pragma writable_schema = reset");
    this.isStale = false;
  }

  #rows({ text, values }: BoundSql, maxBytes: number, mayRewrite: boolean): Cell[][] {
    try {
      const prepared = this.#cached(text);
      if (!prepared.reader) {
        prepared.run(values);
        return [];
      }
      if (maxBytes === Infinity) return prepared.all(values);
      const passing = mayRewrite ? this.#passingRows(prepared, text) : undefined;
      return this.#collector.collect(maxBytes, () => {
        if (passing) passing.run(values);
        else for (const row of prepared.iterate(values)) this.#collector.add(row);
      });
    } catch (error) {
      throw translateError(error, this.database, text);
    }
  }

  #passingRows(prepared: Prepared, text: string): Prepared | undefined {
    if (!this.#passing.has(prepared)) {
      const rewritten = passingRows(text, prepared.columns().length);
      this.#passing.set(prepared, rewritten === undefined ? undefined : this.#prepare(rewritten));
    }
    return this.#passing.get(prepared);
  }

  #cached(text: string): Prepared {
    this.#forgetIfStale();
    let prepared = this.#prepared.get(text);
    if (!prepared) this.#prepared.set(text, (prepared = this.#prepare(text)));
    return prepared;
  }

  #prepare(text: string): Prepared {
    const prepared: Prepared = this.database.prepare(spell(text, () => "?"));
    return prepared.reader ? prepared.raw() : prepared;
  }
}
