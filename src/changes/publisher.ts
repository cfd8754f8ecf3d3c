import type { Caller } from "../backend/caller.js";
import type { WriteObserver, WriteWatch } from "./write-observer.js";
import type { Feed, TableChange, UserTrigger } from "../providers/feed.js";
import type { Provider } from "../providers/provider.js";
import { Journal, type Outlet } from "./journal.js";
import { SideEffects } from "./side-effects.js";

/** Has this process's writes published, unless it is known that nobody follows them. */
export class Publisher implements WriteObserver {
  /** Takes the changes to models that are not in the database. */
  onLocalChanges: ((changes: readonly TableChange[]) => void) | undefined;
  #isWanted = true;
  #unwatched = 0;
  #whenWatched: (() => void)[] = [];
  #triggers: readonly UserTrigger[] | undefined;
  readonly #outlet: Outlet;

  constructor(readonly feed: Feed) {
    this.#outlet = {
      sideEffects: async (transaction, models) =>
        new SideEffects(models, (this.#triggers ??= await feed.triggers(transaction))),
      publish: (transaction, changes) => feed.publish(transaction, changes),
      deliver: (changes) => this.onLocalChanges?.(changes),
    };
  }

  watch(caller: Caller, provider: Provider): WriteWatch | undefined {
    if (this.#isWanted) return new Journal(caller, this.#outlet, provider === caller.backend.provider);
    this.#unwatched++;
    return undefined;
  }

  unwatchedEnded(): void {
    if (--this.#unwatched > 0) return;
    while (this.#whenWatched.length > 0) this.#whenWatched.pop()?.();
  }

  /** When `isWanted`, settles once every running write is one that will be published. */
  want(isWanted: boolean): Promise<void> {
    this.#isWanted = isWanted;
    if (!isWanted || this.#unwatched === 0) return Promise.resolve();
    return new Promise((resolve) => this.#whenWatched.push(resolve));
  }

  schemaChanged(): void {
    this.#triggers = undefined;
  }
}
