import type { TableInfo, TableName } from "../catalog/table-info.js";
import type { Cell } from "../sql/sql.js";
import type { Session, Transaction } from "./session.js";
import type { SideEffects } from "./side-effects.js";

/** More changed rows of one table than this, in one piece of work, are reported as a reset. */
export const maxRowChanges = 500;

/** One committed change, in the database's own names. Of the row's values it holds the key alone. */
export interface TableChange {
  readonly table: TableName;
  /** A reset says that any of the table's rows may have changed. A changed key is a delete and an insert. */
  readonly kind: "insert" | "update" | "delete" | "reset";
  /** Raw cells by column name. */
  readonly key?: Readonly<Record<string, Cell>>;
  /** For an update: no other column changed. */
  readonly changed?: readonly string[];
  /** For an update: these columns did not change. */
  readonly kept?: readonly string[];
  /** For a reset: SQLite's REPLACE may have deleted rows, which fires no trigger. */
  readonly replaced?: boolean;
}

/** How committed changes reach this process, from itself, other instances and watch triggers. */
export interface Feed {
  /** Until this is called the feed holds no connection, and only `publish` has an effect. */
  start(listener: FeedListener): Promise<void>;
  /** Settles once every later commit will be reported. Calls alternate with `unfollow`. */
  follow(): Promise<void>;
  unfollow(): void;
  /** Settles once all that was committed before the call has been reported. It never rejects. */
  catchUp(): Promise<void>;
  /**
   * The last step of a transaction. It leaves out what watch triggers report by themselves, and gives
   * the function to call after the commit.
   */
  publish(transaction: Transaction, changes: readonly TableChange[]): Promise<() => void>;
  /** Cheap, and different whenever the schema may be. */
  schemaVersion(session: Session): Promise<string>;
  /** Called in a snapshot whenever the schema is read, and so before the first write. */
  loadSchema(session: Session): Promise<void>;
  /** Asked in a writer's transaction, so it needs no right and is bound by no limit of the request. */
  sideEffects(transaction: Transaction): Promise<SideEffects>;
  /** What the table's row security policies read; undefined if it is not under row security. */
  policyDependencies(session: Session, table: TableName): Promise<PolicyDependencies | undefined>;
  /** The tables that a view reads, through other views too. */
  viewDependencies(session: Session, view: TableName): Promise<TableName[]>;
  /** Adds watch triggers, and gives the names of the tables that cannot have them. */
  install(transaction: Transaction, tables: readonly WatchedTable[]): Promise<TableName[]>;
  /** Takes away all that any version of `install` added, and tells whether there was anything. */
  remove(transaction: Transaction): Promise<boolean>;
  close(): Promise<void>;
}

export interface FeedListener {
  /** In commit order. */
  changed(changes: readonly TableChange[]): void;
  /** Changes to any table may have gone unreported. */
  missed(): void;
  /** Says whether any instance has a subscriber. Settles once every running write is one that will be published. */
  wanted(isWanted: boolean): Promise<void>;
  warn(message: string, cause?: unknown): void;
}

export interface PolicyDependencies {
  /** Undefined if a policy takes the whole row. */
  readonly columns: readonly string[] | undefined;
  readonly otherTables: readonly TableName[];
}

export interface WatchedTable {
  readonly table: TableInfo;
  /** The columns most likely to decide who sees a row, for an engine that cannot compare them all. */
  readonly links: readonly string[];
}
