import type { Caller } from "../backend/caller.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import type { Provider, Transaction } from "../providers/provider.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly observer: WriteObserver;
  }
}

/** Follows the write path, which knows nothing of subscribers. */
export interface WriteObserver {
  /** Asked before each transaction. Returning nothing leaves the write free to take its shortest way. */
  watch(caller: Caller, provider: Provider): WriteWatch | undefined;
  /** A transaction for which `watch` returned nothing has been committed or rolled back. */
  unwatchedEnded(): void;
}

export interface WriteWatch {
  /** The rows are locked, and still as they were. */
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
  /** Rows may have changed in a way that was not followed: in one model, or else in any. */
  reset(model?: Model): void;
  /** A hook runs this SQL. */
  ran(text: string): void;
  beforeCommit(transaction: Transaction): Promise<void>;
  committed(): void;
}
