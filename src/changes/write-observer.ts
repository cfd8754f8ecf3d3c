import type { Caller } from "../backend/caller.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import type { Provider } from "../providers/provider.js";
import type { Transaction } from "../providers/session.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly observer: WriteObserver;
  }
}

/** What the write path tells of its transactions. It knows nothing else of subscribers. */
export interface WriteObserver {
  /** Called before each transaction. Undefined means that nobody subscribes, so nothing need be reported. */
  watch(caller: Caller, provider: Provider): WriteWatch | undefined;
  /** A transaction for which `watch` returned nothing has been committed or rolled back. */
  unwatchedEnded(): void;
}

export interface WriteWatch {
  /** Called before the statement, with the rows that it will change. */
  before(
    transaction: Transaction,
    model: Model,
    operation: "update" | "delete",
    rows: readonly Locator[],
  ): Promise<void>;
  /** The rows as they now are; for a delete, as they were. Without `written`, an update may have changed any column. */
  after(
    model: Model,
    operation: "create" | "update" | "delete",
    rows: readonly Locator[],
    written?: readonly Column[],
  ): void;
  /**
   * Rows have changed that are not known: in this model and all that its triggers and foreign keys reach, or
   * else in any.
   */
  reset(model?: Model): void;
  /** A hook or a named statement runs this SQL. */
  ran(text: string): void;
  beforeCommit(transaction: Transaction): Promise<void>;
  committed(): void;
}
