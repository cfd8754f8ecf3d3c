import { print } from "graphql";
import type { Caller } from "../../backend/caller.js";
import type { Model } from "../../catalog/model.js";
import type { BaseEvent, SubscriptionPlan } from "../../changes/subscription-plan.js";
import { variableOf, type Variables } from "../../reads/reader.js";
import type { Row, Selection } from "../../reads/selection.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import type { SelectedField } from "../plan/planner.js";

/** One event, shared by all the subscribers who selected the same. */
export interface PlannedEvent extends BaseEvent {
  readonly nodeId: string | null;
  readonly rows: readonly (Row | null)[];
  readonly plan: ObjectPlan;
}

/** What the selected `…Changes` field asks for. */
export function planSubscription(
  caller: Caller,
  model: Model,
  field: SelectedField,
  variables: Variables,
): SubscriptionPlan<PlannedEvent> {
  const selections: Selection[] = [];
  const plan = field.select(selections);
  const selected = [
    ...field.nodes.map(({ selectionSet }) => selectionSet),
    ...Object.values(field.planner.fragments),
  ]
    .map((node) => node && print(node))
    .join();
  // The filter's variables are left out, so that subscribers with different filters share their rows.
  const used = [...selected.matchAll(/\$(\w+)/g)].map(([, name = ""]) => ({
    value: variableOf(variables, name),
  }));
  return {
    caller,
    model,
    where: field.arguments()(variables).where,
    selectionKey: stringifyExactJson([selected, used]),
    selections,
    variables,
    present: (kind, nodeId, rows) => ({ kind, nodeId, rows, plan }),
  };
}
