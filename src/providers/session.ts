import type { Column, Model } from "../catalog/model.js";
import type { TableInfo } from "../catalog/table-info.js";
import type { Cell, Sql } from "../sql/sql.js";
import type { Select, Statement, Write } from "./statement.js";

export interface Session {
  /** Each row is a fresh array, in the order of the select list or the `returning` clause. */
  rows(statement: Statement): Promise<Cell[][]>;
  /** The same, in batches and in bounded memory. Needs `streaming`, or a transaction. */
  stream(statement: Statement, batchSize: number): AsyncIterable<Cell[][]>;
  /** For SQL that a hook wrote: rows as objects of wire values. It may not end the transaction. */
  records(statement: Sql): Promise<Record<string, unknown>[]>;
}

/** A refused statement throws a `ConstraintError`. Once the work has settled, every method throws. */
export interface Transaction extends Session {
  /** Runs an insert, an update or a delete. It needs no right that it would not need without `returning`. */
  write(write: Write): Promise<WriteResult>;
  /** Inserts many rows of encoded cells by the engine's quickest way, and gives the number stored. */
  insertMany(
    table: TableInfo,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<number>;
  /** Runs SQL that has no description, and gives the number of rows that it changed. */
  run(statement: Statement): Promise<number>;
  /**
   * Selects those of the rows that the database would let `verb` reach, and keeps others from changing them
   * until the transaction ends. `key` tells the rows apart. It asks for no right or lock beyond `verb`'s own.
   */
  lock(select: Select, verb: "update" | "delete", key: readonly Sql[]): Promise<LockResult>;
  /** The names of the columns, the row address among them, that the database lets this role read in no row. */
  unreadable(table: TableInfo): Promise<ReadonlySet<string>>;
  /** If `work` throws, undoes what it did and leaves the transaction usable. */
  savepoint<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Puts off checking foreign keys until the commit, as far as the engine and each key allow. */
  deferForeignKeys(): Promise<void>;
  /** After rows were created with explicit keys, makes sure that the next generated key is free. */
  advanceGeneratedKeys(model: Model): Promise<void>;
  /**
   * Called before these blob cells are overwritten or their rows deleted. `condition` is on
   * `rootAlias`. Storage outside the row that nothing uses at commit is then freed.
   */
  releaseBlobs(table: TableInfo, columns: readonly Column[], condition: Sql): Promise<void>;
}

export interface WriteResult {
  /** As the database counts: without the rows that a trigger or a rule skipped. */
  readonly count: number;
  /** What `returning` asked for. Empty where the database will write rows but not give them back. */
  readonly rows: Cell[][];
  /** Whether triggers or rules wrote anything beyond the counted rows. Ask before the next write. */
  readonly wroteElsewhere: () => Promise<boolean>;
}

export interface LockResult {
  readonly rows: Cell[][];
  /** Given if the rows could not all be locked: a condition that holds for those that are still as selected. */
  readonly unchanged?: Sql;
  /** Whether a policy may have left out rows that the role can see. */
  readonly mayOmit?: boolean;
}
