import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { ModelContext } from "./model-definition.js";
import type { Source } from "./source.js";

/** Calls a model's functions for one piece of work: within its lifetime, and with their failures explained. */
export class ModelCaller {
  readonly context: ModelContext;
  readonly #controller = new AbortController();

  constructor(
    readonly source: Source,
    readonly lifetime: Lifetime,
    /** Bounds each call by itself, for work that has no deadline. */
    private readonly callTimeoutMs = Infinity,
  ) {
    this.context = { signal: this.#controller.signal };
  }

  /** `name` is that of the model's function that `work` calls. */
  async call<Result>(name: string, work: (context: ModelContext) => Result): Promise<Awaited<Result>> {
    this.lifetime.throwIfEnded();
    const answer = (async () => await work(this.context))().catch((error: unknown) => {
      throw this.#explain(name, error);
    });
    const timeout = new Lifetime(this.callTimeoutMs);
    try {
      return await this.lifetime.race(timeout.race(answer));
    } catch (error) {
      const reason = this.lifetime.reason ?? timeout.reason;
      if (error !== reason) throw error;
      // Stops the timer, which would keep the process alive.
      if (reason) timeout.end(reason);
      this.#controller.abort(reason);
      throw error;
    }
  }

  #explain(name: string, error: unknown): RowgateError {
    if (error instanceof RowgateError) return error;
    const { logger, name: source } = this.source;
    if (!this.context.signal.aborted) logger.error({ source, call: name, err: error }, "A source failed");
    // The model's own message may hold a password, or a row that the caller may not see.
    const message = `The source ${JSON.stringify(source)} failed in ${name}(). The server's log shows where.`;
    return new RowgateError("UNAVAILABLE", message, { cause: error });
  }
}
