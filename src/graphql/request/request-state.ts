import type { GraphQLResolveInfo } from "graphql";
import type { Backend } from "../../backend/backend.js";
import { callerFor, type Caller } from "../../backend/caller.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { Lifetime } from "../../providers/lifetime.js";
import { Budget } from "../../reads/budget.js";
import type { OperationPlan } from "../plan/operation-plan.js";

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
  plan: OperationPlan | undefined;
  reading: Promise<void> | undefined;
  hasFailedField = false;
  #dryRuns: Set<string> | undefined;
  #made: Map<string, unknown> | undefined;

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

  /** Makes a thing, such as a loader, at most once in this request. */
  once<Thing>(name: string, make: () => Thing): Thing {
    this.#made ??= new Map();
    if (!this.#made.has(name)) this.#made.set(name, make());
    return this.#made.get(name) as Thing;
  }
}

/** The key under which a resolver's context holds its `RequestState`. */
export const requestKey = "rowgateRequest";

const foreign = new WeakMap<object, RequestState>();

/** When another executor runs `gateway.schema`, there is no state of ours, and it acts as a request with no token. */
export function requestOf(context: unknown, info: GraphQLResolveInfo): RequestState {
  const own = (context as Partial<Record<string, unknown>> | null | undefined)?.[requestKey];
  if (own instanceof RequestState) return own;
  // An executor makes one object of variables for each execution.
  let request = foreign.get(info.variableValues);
  if (!request) {
    const backend = info.schema.extensions.backend as Backend;
    const caller = callerFor(backend, undefined, new Lifetime(backend.limits.timeoutMs));
    if (!caller.view.unrestricted) {
      // Column lists are kept by each role's own schema, and this is the whole one.
      throw new RowgateError(
        "FORBIDDEN",
        "With roles, run requests through the gateway's handler or execute.",
      );
    }
    request = new RequestState(caller);
    foreign.set(info.variableValues, request);
  }
  return request;
}
