import type { Column, Model } from "../catalog/model.js";
import type { ColumnInfo, Introspection } from "../catalog/table-info.js";
import type { Claims } from "../config/config.js";
import type { Cell, Sql } from "../sql/sql.js";
import type { BlobStore } from "./blob-store.js";
import type { Dialect } from "./dialect.js";
import type { Lifetime } from "./lifetime.js";

/** The seam to a database. What it throws for a cause that the user can know is a `RowgateError`. */
export interface Provider {
  readonly dialect: Dialect;
  readonly blobs: BlobStore;
  /** Whether a long read leaves writers free. If not, callers spool what a slow client will consume. */
  readonly readsLeaveWritersFree: boolean;
  introspect(): Promise<Introspection>;
  /** The columns of a query, which must only read. Its bound values are NULL. */
  describeQuery(query: Sql): Promise<readonly ColumnInfo[]>;
  /** Compiles a statement without running it. */
  checkStatement(statement: Sql): Promise<void>;
  /** Unless `options.streaming` is set, `work` may be started again, so it must have no other effect. */
  read<Result>(options: ReadOptions, work: (session: Session) => Promise<Result>): Promise<Result>;
  /** One transaction: committed if `work` returns, rolled back if it throws, and never run twice. */
  write<Result>(options: WriteOptions, work: (transaction: Transaction) => Promise<Result>): Promise<Result>;
  /** Waits for running work, then closes every connection. */
  close(): Promise<void>;
}

export interface SessionOptions {
  /** When it ends, a running statement is stopped in the database and its reason is thrown. */
  readonly lifetime: Lifetime;
  /** Who the work runs as, under `postgres.rowSecurity`. */
  readonly identity?: { readonly role: string; readonly claims: Claims };
  /** One call of `rows` stops with `LIMIT_EXCEEDED`, naming `limits.maxResponseBytes`, once it holds more. */
  readonly maxBytes?: number;
}

export interface ReadOptions extends SessionOptions {
  /** Run in a read-only transaction in which every statement sees the same data. */
  readonly snapshot: boolean;
  /** The work is long, calls `stream` or waits for other I/O, and is started only once. Implies `snapshot`. */
  readonly streaming?: boolean;
  /** The work is one call of `rows` for a row by a unique key, so it may share a round trip with others. */
  readonly isLookup?: boolean;
  /** Never answer from a replica. */
  readonly fresh?: boolean;
}

export interface WriteOptions extends SessionOptions {
  /** Check deferred constraints, then roll back. */
  readonly dryRun: boolean;
  /** At most one statement of the work writes, and nothing after it can fail, so it may commit by itself. */
  readonly singleStatement?: boolean;
  /** The work runs a named statement, which no deadline check can reach into. */
  readonly opaque?: boolean;
  /** Called as soon as the commit is known to have succeeded. */
  readonly onCommit?: () => void;
}

export interface Session {
  /** Each row is a fresh array, in the order of the select list or the `returning` clause. */
  rows(statement: Sql): Promise<Cell[][]>;
  /** The same, in batches and in bounded memory. Needs `streaming`, or a transaction. */
  stream(statement: Sql, batchSize: number): AsyncIterable<Cell[][]>;
  /** For SQL that a hook wrote: rows as objects of wire values. It may not end the transaction. */
  records(statement: Sql): Promise<Record<string, unknown>[]>;
}

/** A refused statement throws a `ConstraintError`. Once the work has settled, every method throws. */
export interface Transaction extends Session {
  /** The number of rows that the statement changed. */
  run(statement: Sql): Promise<number>;
  /** Inserts many rows of encoded cells by the engine's quickest way. */
  insertMany(model: Model, columns: readonly Column[], rows: readonly (readonly Cell[])[]): Promise<void>;
  /** If `work` throws, undoes what it did and leaves the transaction usable. */
  savepoint<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Puts off checking foreign keys until the commit, as far as the engine and each key allow. */
  deferForeignKeys(): Promise<void>;
  /** After rows were created with explicit keys, makes sure that the next generated key is free. */
  advanceGeneratedKeys(model: Model): Promise<void>;
  /**
   * Called before these blob cells are overwritten or their rows deleted. `condition` names the table by
   * the alias `t`. Storage outside the row that nothing uses at commit is then freed.
   */
  releaseBlobs(model: Model, columns: readonly Column[], condition: Sql): Promise<void>;
}
