import type { Caller } from "../backend/caller.js";
import type { Provider } from "../providers/provider.js";
import { Journal } from "./journal.js";
import type { WriteObserver, WriteWatch } from "./write-observer.js";

/** Gives each of this process's transactions a journal, unless it is known that no instance has a subscriber. */
export class Publisher implements WriteObserver {
  #isWanted = true;
  /** How many running transactions have no journal. */
  #unwatched = 0;
  readonly #waiting: (() => void)[] = [];

  watch(caller: Caller, provider: Provider): WriteWatch | undefined {
    if (this.#isWanted) return new Journal(caller, provider === caller.backend.provider);
    this.#unwatched++;
    return undefined;
  }

  unwatchedEnded(): void {
    if (--this.#unwatched > 0) return;
    while (this.#waiting.length > 0) this.#waiting.pop()?.();
  }

  /** When `isWanted`, settles once every running transaction has a journal. */
  want(isWanted: boolean): Promise<void> {
    this.#isWanted = isWanted;
    if (!isWanted || this.#unwatched === 0) return Promise.resolve();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }
}
