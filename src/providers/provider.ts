import type { ColumnInfo, Introspection } from "../catalog/table-info.js";
import type { Claims } from "../config/config.js";
import type { Sql } from "../sql/sql.js";
import type { BlobStore } from "./blob-store.js";
import type { Dialect } from "./dialect.js";
import type { Lifetime } from "./lifetime.js";
import type { Session, Transaction } from "./session.js";

/** The seam to a database. What it throws for a cause that the user can know is a `RowgateError`. */
export interface Provider {
  readonly dialect: Dialect;
  readonly blobs: BlobStore;
  /** Whether a long read leaves writers free. If not, callers spool what a slow client will consume. */
  readonly readsLeaveWritersFree: boolean;
  /** A cheap statement that fails unless the database can be read, where `select 1` would not. */
  readonly probe?: Sql;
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
  /** The work runs a named statement, which no deadline check can reach into. */
  readonly opaque?: boolean;
  /** Called as soon as the commit is known to have succeeded. */
  readonly onCommit?: () => void;
}
