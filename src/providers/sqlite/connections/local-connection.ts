import Sqlite, { type Database, type Statement as DriverStatement } from "better-sqlite3";
import { LRUCache } from "lru-cache";
import { leadingWords, tokenize } from "../../../sql/lexer.js";
import { spell, type Cell } from "../../../sql/sql.js";
import { registerFunctions } from "../functions/register-functions.js";
import { translateError } from "../errors/translate-error.js";
import {
  bindExactly,
  encodingOf,
  exactRows,
  fromHex,
  hasReplacement,
  isMalformed,
  selectAsHex,
  type Encoding,
} from "../values/malformed-text.js";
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
  readonly #role: ConnectionSettings["role"];
  #lastCursor = 0;
  #knownEncoding: Encoding | undefined;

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
    this.#role = role;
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
    const rows = this.#rows(statement, maxBytes, true);
    return rows.some(hasReplacement) ? (this.#readExactly(statement, maxBytes) ?? rows) : rows;
  }

  hexRows(statement: BoundSql, maxBytes = Infinity): Cell[][] {
    const encoding = this.#encoding();
    const decode = (row: Cell[]): Cell[] => fromHex(row, encoding);
    return this.#rows(statement, maxBytes, false, decode);
  }

  describedRows(statement: BoundSql, maxBytes = Infinity): Described {
    // A hook's SQL may end in a semicolon, so it cannot be wrapped as it is.
    let rows = this.#rows(statement, maxBytes, false);
    if (rows.some(hasReplacement)) {
      const end = tokenize(statement.text, "sqlite").find(({ word }) => word === ";")?.start;
      rows =
        this.#readExactly({ text: statement.text.slice(0, end), values: statement.values }, maxBytes) ?? rows;
    }
    return { rows, columns: rows.length > 0 ? this.#cached(statement.text).columns() : [] };
  }

  run(statement: BoundSql): number {
    try {
      const { text, values } = this.#bindable(statement);
      return this.#cached(text).run(values).changes;
    } catch (error) {
      throw translateError(error, this.database, statement.text);
    }
  }

  openCursor(statement: BoundSql): number {
    try {
      const { text, values } = this.#bindable(statement);
      // A prepared statement is busy while it is iterated, so a cursor prepares its own.
      const plain = this.#prepare(text);
      const encoding = this.#encoding();
      const asHex = (skip: number): Iterable<Cell[]> =>
        this.#prepare(selectAsHex(text, plain.columns().length, skip)).iterate(values);
      // A writer may change the rows between two batches, and a view may give others each time.
      const mayStartOver = this.#role === "reader" && !statement.opaque;
      const rows = exactRows(mayStartOver ? () => plain.iterate(values) : undefined, asHex, encoding);
      this.#cursors.set(++this.#lastCursor, rows);
    } catch (error) {
      throw translateError(error, this.database, statement.text);
    }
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
    this.#knownEncoding = undefined;
  }

  #encoding(): Encoding {
    return (this.#knownEncoding ??= this.use(encodingOf));
  }

  #bindable(statement: BoundSql): BoundSql {
    const { text, values } = statement;
    return values.some(isMalformed) ? bindExactly(text, values, this.#encoding()) : statement;
  }

  /** Runs a select again for the bytes of its texts, to tell a real U+FFFD from the driver's. */
  #readExactly({ text, values }: BoundSql, maxBytes: number): Cell[][] | undefined {
    const prepared = this.#cached(text);
    if (!prepared.readonly || leadingWords(text, "sqlite", 1)[0] === "pragma") return undefined;
    return this.hexRows({ text: selectAsHex(text, prepared.columns().length), values }, maxBytes);
  }

  #rows(
    statement: BoundSql,
    maxBytes: number,
    mayRewrite: boolean,
    decode?: (row: Cell[]) => Cell[],
  ): Cell[][] {
    try {
      const { text, values } = this.#bindable(statement);
      const prepared = this.#cached(text);
      if (!prepared.reader) {
        prepared.run(values);
        return [];
      }
      if (maxBytes === Infinity) return decode ? prepared.all(values).map(decode) : prepared.all(values);
      const passing = mayRewrite ? this.#passingRows(prepared, text) : undefined;
      return this.#collector.collect(maxBytes, () => {
        if (passing) passing.run(values);
        else for (const row of prepared.iterate(values)) this.#collector.add(decode ? decode(row) : row);
      });
    } catch (error) {
      throw translateError(error, this.database, statement.text);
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
