import { RowgateError } from "../errors/rowgate-error.js";

/**
 * How long a piece of work may go on. It stands in for `AbortSignal`, which costs several microseconds
 * a request, and it starts a timer only while somebody listens.
 */
export class Lifetime {
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  #reason: RowgateError | undefined;
  #listeners: ((reason: RowgateError) => void)[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(readonly timeoutMs: number = Infinity) {
    this.deadline = performance.now() + timeoutMs;
  }

  /** The error to stop the work with, or undefined while it may go on. */
  get reason(): RowgateError | undefined {
    if (!this.#reason && performance.now() >= this.deadline) this.#expire();
    return this.#reason;
  }

  throwIfEnded(): void {
    const { reason } = this;
    if (reason) throw reason;
  }

  end(reason: RowgateError): void {
    if (this.#reason) return;
    this.#reason = reason;
    clearTimeout(this.#timer);
    for (const listener of this.#listeners.splice(0)) listener(reason);
  }

  /** Returns the function that stops listening. Check `reason` first: a past end is not reported. */
  onEnd(listener: (reason: RowgateError) => void): () => void {
    if (this.#listeners.push(listener) === 1 && this.deadline !== Infinity) {
      const remaining = Math.max(1, Math.ceil(this.deadline - performance.now()));
      this.#timer = setTimeout(() => {
        this.#expire();
      }, remaining);
    }
    return () => {
      this.#listeners = this.#listeners.filter((other) => other !== listener);
      if (this.#listeners.length === 0) clearTimeout(this.#timer);
    };
  }

  /** Settles as `work` does, or rejects when the lifetime ends first. */
  async race<Result>(work: Result | Promise<Result>): Promise<Result> {
    let stop: (() => void) | undefined;
    const ended = new Promise<never>((_resolve, reject) => {
      this.throwIfEnded();
      stop = this.onEnd(reject);
    });
    try {
      return await Promise.race([ended, work]);
    } finally {
      stop?.();
    }
  }

  #expire(): void {
    const message = `The operation ran too long and was stopped: limits.timeoutMs is ${String(this.timeoutMs)}.`;
    this.end(new RowgateError("TIMEOUT", message));
  }
}
