import { GraphQLError, type ExecutionResult } from "graphql";
import type { OpenStreams } from "../../changes/open-streams.js";
import type { Claims } from "../../config/config.js";
import { failedResult } from "../request/present-errors.js";

type Step = IteratorResult<ExecutionResult, undefined>;

const done: Step = { done: true, value: undefined };

/** A subscription's results. When the server ends it, the last result is an error that says why. */
export class ResultStream implements AsyncIterableIterator<ExecutionResult> {
  readonly #release: () => void;
  #pull: (() => Promise<Step>) | undefined;
  #source: AsyncIterator<unknown> | undefined;
  #reader: ((step: Step) => void) | undefined;
  /** Set once the stream has ended. */
  #last: Step | undefined;

  /** Throws if the server takes no more subscriptions. */
  constructor(streams: OpenStreams, claims: Claims) {
    this.#release = streams.open(claims, ({ message, code }) => {
      // A plain GraphQLError, since the RowgateError itself would be logged once for each subscriber.
      this.#end({ value: { errors: [new GraphQLError(message, { extensions: { code } })] } });
    });
  }

  from<Event>(events: AsyncIterable<Event>, respond: (event: Event) => Promise<ExecutionResult>): this {
    const source = (this.#source = events[Symbol.asyncIterator]());
    this.#pull = async () => {
      const step = await source.next();
      return step.done ? done : { value: await respond(step.value) };
    };
    if (this.#last) this.#closeSource();
    return this;
  }

  next(): Promise<Step> {
    return new Promise((resolve) => {
      this.#reader = resolve;
      if (this.#last) {
        this.#giveLast();
        return;
      }
      this.#pull?.().then(
        (step) => {
          if (step.done) this.#end(done);
          else if (!this.#last) {
            this.#reader = undefined;
            resolve(step);
          }
        },
        (error: unknown) => {
          this.#end({ value: failedResult(error) });
        },
      );
    });
  }

  return(): Promise<Step> {
    this.#end(done);
    return Promise.resolve(done);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #end(last: Step): void {
    if (this.#last) return;
    this.#last = last;
    this.#release();
    this.#closeSource();
    this.#giveLast();
  }

  #giveLast(): void {
    if (!this.#reader) return;
    this.#reader(this.#last ?? done);
    this.#reader = undefined;
    this.#last = done;
  }

  /** A user's generator closes only when it next yields, so this does not wait. */
  #closeSource(): void {
    Promise.resolve(this.#source?.return?.()).catch(() => undefined);
  }
}
