import type { GraphQLResolveInfo } from "graphql";
import type { Backend } from "../../backend/backend.js";
import { callerFor, type Caller } from "../../backend/caller.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { Lifetime } from "../../providers/lifetime.js";
import { Budget } from "../../reads/budget.js";

type Outcome = { readonly value: unknown } | { readonly error: unknown };

/** Where a request came from. A call of `gateway.execute` has no address. */
interface RequestOrigin {
  readonly requestId?: string;
  readonly baseUrl?: string;
}

/** All that belongs to one GraphQL request. When the direct lane declines, the executor finds here what has already run. */
export class RequestState {
  readonly budget: Budget;
  /** The root fields that have run, by response key. */
  readonly outcomes = new Map<string, Outcome>();
  /** Set once the fetching of a query has begun. */
  reading: Promise<void> | undefined;
  hasFailedField = false;
  #dryRuns: Set<string> | undefined;
  readonly #memoized = new Map<string, unknown>();

  constructor(
    readonly caller: Caller,
    readonly origin: RequestOrigin = {},
  ) {
    this.budget = new Budget(caller.backend.limits);
  }

  fail(key: string, error: unknown): void {
    this.hasFailedField = true;
    this.outcomes.set(key, { error });
  }

  resultOf(key: string): unknown {
    const outcome = this.outcomes.get(key);
    if (!outcome) throw new RangeError(`The field ${key} has not run`);
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Records that the root field with this response key has `dryRun`, so nothing selected under it may be stored. */
  markDryRun(key: string): void {
    (this.#dryRuns ??= new Set()).add(key);
  }

  isDryRun(key: string): boolean {
    return this.#dryRuns?.has(key) ?? false;
  }

  /** Calls `make` at most once for each key in this request. It keeps the plan, the loaders and the contexts. */
  memoize<Value>(key: string, make: () => Value): Value {
    if (!this.#memoized.has(key)) this.#memoized.set(key, make());
    return this.#memoized.get(key) as Value;
  }
}

/** The key under which a resolver's context holds its `RequestState`. */
export const requestKey = "rowgateRequest";

const foreignRequests = new WeakMap<object, RequestState>();

/** A resolver's request. If the user's own executor runs `gateway.schema`, it gets a new one with no token. */
export function requestOf(context: unknown, info: GraphQLResolveInfo): RequestState {
  const own = (context as Partial<Record<string, unknown>> | null | undefined)?.[requestKey];
  if (own instanceof RequestState) return own;
  // An executor makes one object of variables for each execution, so that object identifies it.
  let request = foreignRequests.get(info.variableValues);
  if (!request) {
    const backend = info.schema.extensions.backend as Backend;
    const caller = callerFor(backend, undefined, new Lifetime(backend.limits.timeoutMs));
    if (!caller.view.unrestricted) {
      // Only a role's own schema hides its columns, and `gateway.schema` has them all.
      throw new RowgateError(
        "FORBIDDEN",
        "With roles, run requests through the gateway's handler or execute.",
      );
    }
    request = new RequestState(caller);
    foreignRequests.set(info.variableValues, request);
  }
  return request;
}
