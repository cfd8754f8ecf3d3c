import type { Claims, Limits } from "../config/config.js";
import { limitExceeded } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";

const maxTimerMs = 2 ** 31 - 1;

export function shuttingDown(): RowgateError {
  return new RowgateError("UNAVAILABLE", "The server is shutting down. Subscribe again, and fetch again.");
}

/** Clients' running subscriptions: bounded in number, and ended with their token or with the server. */
export class OpenStreams {
  readonly #ends = new Set<(reason: RowgateError) => void>();
  #closed = false;

  constructor(private readonly limits: Limits) {}

  get count(): number {
    return this.#ends.size;
  }

  /** Returns the function to call when the stream has ended, for whatever reason. */
  open({ exp }: Claims, end: (reason: RowgateError) => void): () => void {
    if (this.#closed) throw shuttingDown();
    if (this.#ends.size >= this.limits.maxSubscriptions) {
      throw limitExceeded(this.limits, "maxSubscriptions", "The server has too many subscriptions");
    }
    this.#ends.add(end);
    let timer: NodeJS.Timeout | undefined;
    const endAt = (expiry: number): void => {
      const remaining = Math.min(Math.max(0, expiry - Date.now()), maxTimerMs);
      timer = setTimeout(() => {
        if (Date.now() < expiry) endAt(expiry);
        else
          end(new RowgateError("UNAUTHENTICATED", "The token has expired. Subscribe again with a new one."));
      }, remaining).unref();
    };
    if (typeof exp === "number") endAt(exp * 1000);
    return () => {
      clearTimeout(timer);
      this.#ends.delete(end);
    };
  }

  close(): void {
    this.#closed = true;
    for (const end of this.#ends) end(shuttingDown());
  }
}
