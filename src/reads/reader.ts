import type { Caller } from "../backend/caller.js";
import type { Session } from "../providers/session.js";
import type { Budget } from "./budget.js";

export type Variables = Readonly<Record<string, unknown>>;

/** Undefined if it is not given, even under a name that every object inherits, such as `constructor`. */
export function variableOf(variables: Variables, name: string): unknown {
  return Object.hasOwn(variables, name) ? variables[name] : undefined;
}

/** What a plan is run with. A plan holds no request's values, so that it can be kept. */
export interface Reader {
  readonly caller: Caller;
  readonly session: Session;
  readonly variables: Variables;
  readonly budget: Budget;
}
