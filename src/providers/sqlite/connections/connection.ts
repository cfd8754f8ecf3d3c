import type { SqliteConfig } from "../../../config/config.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Cell, Sql } from "../../../sql/sql.js";

type Awaitable<Result> = Result | Promise<Result>;

export interface FileSettings extends SqliteConfig {
  readonly path: string;
  /** Whether the file is opened read-only. Readers otherwise open it for writing, to recover after a crash. */
  readonly readOnly: boolean;
}

export interface ConnectionSettings extends FileSettings {
  readonly role: "reader" | "writer";
}

/** A `Sql`, as the plain data that can be sent to another process. */
export interface BoundSql {
  readonly text: string;
  readonly values: readonly Cell[];
  readonly opaque?: Sql["opaque"];
}

export interface Described {
  readonly columns: readonly { readonly name: string; readonly type: string | null }[];
  readonly rows: Cell[][];
}

/** What can be asked of a connection, in this process or in a child. Each may throw `Busy`. */
export interface Commands {
  rows(statement: BoundSql, maxBytes?: number): Awaitable<Cell[][]>;
  /** For a statement that cannot be run twice, and has `asHex` around each cell that it gives. */
  hexRows(statement: BoundSql, maxBytes?: number): Awaitable<Cell[][]>;
  describedRows(statement: BoundSql, maxBytes?: number): Awaitable<Described>;
  /** Gives the number of rows changed. */
  run(statement: BoundSql): Awaitable<number>;
  openCursor(statement: BoundSql): Awaitable<number>;
  /** Gives no rows at the end. A batch of large rows may be short. */
  fetch(cursor: number, size: number): Awaitable<Cell[][]>;
  closeCursor(cursor: number): Awaitable<void>;
  /** Closes every cursor, and then ends the transaction if there is one. */
  finish(ending: "commit" | "rollback"): Awaitable<void>;
}

export interface Connection extends Commands {
  readonly open: boolean;
  readonly inTransaction: boolean;
  /** How long a child itself spent on the last command. Its reply takes far longer when this process is busy. */
  readonly tookMs?: number;
  /** When, on the clock of `performance.now()`, a running statement throws `Overrun`. */
  stopAt: number;
  /** Set to make it forget the pages and the schema that it has cached, before its next transaction. */
  isStale: boolean;
  /** Stops the statement in progress: a child is killed, and a local cursor fails at its next check. */
  interrupt(): void;
  close(): Awaitable<void>;
  /** Closes it at once, even if it is in use. A child gets no chance to touch the file. */
  abandon(): void;
}

export function fileLost(): RowgateError {
  const message = "The database file was deleted or replaced during the request, and nothing was saved.";
  return new RowgateError("UNAVAILABLE", message);
}

/** Another connection holds a lock. The statement had no effect, and may be tried again. */
export class Busy extends Error {}

/** A statement was stopped, or not started, because it would block this process for too long. */
export class Overrun extends Error {}
