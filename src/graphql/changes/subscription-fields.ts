import type { ModelView } from "../../access/role-view.js";
import { generatedTypeNames } from "../../catalog/generated-names.js";
import type { ChangeKind } from "../../changes/subscription-plan.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Selection } from "../../reads/selection.js";
import { selectedFieldOf } from "../plan/load-row.js";
import { newSelection, planOwnRow } from "../plan/plan-row.js";
import { planProperty } from "../plan/planner.js";
import { Planned } from "../plan/resolve-planned.js";
import type { Definitions, FieldSpec } from "../schema/definitions.js";
import { filterType } from "../schema/filter-types.js";
import { rowType } from "../schema/row-types.js";
import { planSubscription, type PlannedEvent } from "./plan-subscription.js";

const kinds: Readonly<Record<ChangeKind, string>> = {
  INSERTED: "The row was created.",
  UPDATED: "The row was changed. It may be new to the subscription's filter.",
  DELETED: "The row was deleted.",
  LEFT: "The row no longer matches the subscription's filter, or may no longer be read.",
  RESET: "Events may have been missed. Fetch again.",
};

export function defineSubscriptionFields(definitions: Definitions): void {
  for (const view of definitions.view.models.values()) {
    if (!view.read || view.model.query) continue;
    definitions.roots.Subscription[view.model.changesName] = changesField(definitions, view);
  }
}

function changesField(definitions: Definitions, view: ModelView): FieldSpec {
  const { model } = view;
  return {
    type: `${eventType(definitions, view)}!`,
    description: `Committed changes to the rows of ${model.name} that match \`where\`.`,
    args: { where: { type: filterType(definitions, view) } },
    // Reached only when the user's own executor runs `gateway.schema`. Such a subscription ends at a schema change.
    subscribe: (_parent, _given, request, info) =>
      request.caller.backend.hub.subscribe((backend) => {
        if (backend !== request.caller.backend) throw new RowgateError("BAD_INPUT", "Subscribe again.");
        return planSubscription(request.caller, model, selectedFieldOf(request, info), info.variableValues);
      }),
    resolve: (event: PlannedEvent) => new Planned(event.plan, event),
  };
}

function eventType(definitions: Definitions, view: ModelView): string {
  const { model } = view;
  return definitions.object(generatedTypeNames(model.name).changeEvent, {}, () => ({
    kind: { type: `${definitions.enum("ChangeKind", {}, kinds)}!`, plan: planProperty },
    nodeId: { type: "ID", description: "Null for a RESET, and where rows have no key.", plan: planProperty },
    row: {
      type: rowType(definitions, view),
      description: "For INSERTED and UPDATED, the row as it is now. Null if it has gone since.",
      plan: (field, selections: Selection[]) => {
        const selection = newSelection(field.planner, model);
        const index = selections.push(selection) - 1;
        return { get: ({ rows }: PlannedEvent) => rows[index] ?? null, object: planOwnRow(field, selection) };
      },
    },
  }));
}
