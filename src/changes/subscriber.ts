import type { BaseEvent, SubscriptionPlan } from "./subscription-plan.js";

/** A subscriber that is this many events behind is told to fetch again instead. */
const maxQueue = 1000;

/** The events that wait for one reader. Not a generator, which could not be closed while it waits. */
export class Subscriber<Event extends BaseEvent = BaseEvent> implements AsyncIterableIterator<Event> {
  #queue: Event[] = [];
  readonly #readers: { give(step: IteratorResult<Event> | Promise<never>): void }[] = [];
  #freezes = 0;
  #missed = false;
  #ended = false;
  #failure: Error | undefined;

  constructor(
    public plan: SubscriptionPlan<Event>,
    private readonly onEnd: () => void,
  ) {}

  get ended(): boolean {
    return this.#ended;
  }

  push(event: Event): void {
    if (this.#ended) return;
    if (this.#freezes > 0) this.#missed = true;
    else if (this.#readers.length > 0) this.#readers.shift()?.give({ value: event });
    else if (this.#queue.length >= maxQueue) this.#queue = [this.plan.present("RESET", null, [])];
    else if (event.kind !== "RESET" || this.#queue.at(-1)?.kind !== "RESET") this.#queue.push(event);
  }

  reset(): void {
    this.push(this.plan.present("RESET", null, []));
  }

  /** Queued events were made for the old schema, so they are dropped. A RESET must follow. */
  moveTo(plan: SubscriptionPlan<Event>): void {
    this.plan = plan;
    this.#queue = [];
  }

  freeze(): void {
    this.#freezes++;
  }

  thaw(): void {
    if (this.#freezes === 0 || --this.#freezes > 0 || !this.#missed) return;
    this.#missed = false;
    this.reset();
  }

  /** With `failure`, the next read throws it. */
  end(failure?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#failure = failure;
    this.#queue = [];
    this.onEnd();
    for (const reader of this.#readers.splice(0)) reader.give(this.#last());
  }

  next(): Promise<IteratorResult<Event>> {
    const value = this.#queue.shift();
    if (value) return Promise.resolve({ value });
    return this.#ended ? Promise.resolve(this.#last()) : new Promise((give) => this.#readers.push({ give }));
  }

  return(): Promise<IteratorResult<Event>> {
    this.end();
    return Promise.resolve({ done: true, value: undefined });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #last(): IteratorResult<Event> | Promise<never> {
    const failure = this.#failure;
    this.#failure = undefined;
    return failure ? Promise.reject(failure) : { done: true, value: undefined };
  }
}
