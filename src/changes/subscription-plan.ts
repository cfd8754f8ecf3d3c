import { claimOf, claimsIn } from "../access/claims.js";
import type { RoleView } from "../access/role-view.js";
import type { Caller } from "../backend/caller.js";
import type { Model } from "../catalog/model.js";
import { Lifetime } from "../providers/lifetime.js";
import { Budget } from "../reads/budget.js";
import type { Reader, Variables } from "../reads/reader.js";
import type { Row, Selection } from "../reads/selection.js";
import { stringifyExactJson } from "../values/exact-json.js";

export type ChangeKind = "INSERTED" | "UPDATED" | "DELETED" | "LEFT" | "RESET";

export interface BaseEvent {
  readonly kind: ChangeKind;
}

/** What a subscriber asked for, planned for one version of the schema. */
export interface SubscriptionPlan<Event extends BaseEvent = BaseEvent> {
  readonly caller: Caller;
  readonly model: Model;
  readonly where: unknown;
  /** Equal for subscribers of one group who can be given the very same events. */
  readonly selectionKey: string;
  readonly selections: readonly Selection[];
  readonly variables: Variables;
  /** Makes the event. `rows` has one row for each selection, and is empty for an event without a row. */
  present(kind: ChangeKind, nodeId: string | null, rows: readonly (Row | null)[]): Event;
}

const ruleClaims = new WeakMap<RoleView, readonly string[]>();

/** Equal for callers who may read exactly the same rows, though their tokens may differ in other claims. */
export function groupKey({ caller: { view, claims, identity }, model }: SubscriptionPlan): string {
  let names = ruleClaims.get(view);
  if (!names) {
    names = [...new Set([...view.models.values()].flatMap(({ read }) => claimsIn(read?.where)))];
    ruleClaims.set(view, names);
  }
  return stringifyExactJson([model.name, view.role, names.map((name) => claimOf(claims, name)), identity]);
}

/** A subscription outlives its request, so each read has the time and the budget of a new one. */
export function readAfresh<Result>(
  { caller: original, model, variables }: SubscriptionPlan,
  snapshot: boolean,
  work: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  const { backend, identity, maxBytes } = original;
  const lifetime = new Lifetime(backend.limits.timeoutMs);
  const caller = { ...original, lifetime };
  return backend
    .providerOf(model)
    .read({ lifetime, identity, maxBytes, snapshot, fresh: true }, (session) =>
      work({ caller, session, variables, budget: new Budget(backend.limits) }),
    );
}
