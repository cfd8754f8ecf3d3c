import { isNode, mayRead, type ModelView } from "../../access/role-view.js";
import { asKey } from "../../catalog/key-equality.js";
import type { Column } from "../../catalog/model.js";
import type { Input } from "../../edits/edit.js";
import { bindNamedQuery } from "../../edits/named-sql.js";
import { keyCondition } from "../../reads/locate.js";
import { fetchPage } from "../../reads/fetch-page.js";
import { fetchRows } from "../../reads/fetch-rows.js";
import { decodeNodeId } from "../../reads/node-id.js";
import type { Sql } from "../../sql/sql.js";
import { loadRow } from "../plan/load-row.js";
import type { Steps } from "../plan/operation-plan.js";
import { newSelection, planOwnRow } from "../plan/plan-row.js";
import type { RequestState } from "../request/request-state.js";
import { connectionArguments, connectionType, planConnection } from "./connection-types.js";
import type { Definitions, FieldSpec } from "./definitions.js";
import { keyFields, paramsArgument } from "./input-types.js";
import { nodeInterface, rowType } from "./row-types.js";

export function defineQueryFields(definitions: Definitions): void {
  const { Query } = definitions.roots;
  for (const view of definitions.view.models.values()) {
    const { model } = view;
    if (!view.read) continue;
    Query[model.connectionName] = connectionField(definitions, view);
    if (model.rowName && view.showsKey) Query[model.rowName] = lookupField(definitions, view, model.key);
    for (const { fieldName, columns } of model.uniqueKeys) {
      if (mayRead(view, columns)) Query[fieldName] = lookupField(definitions, view, columns);
    }
  }
  Query.node = nodeField(definitions);
}

function connectionField(definitions: Definitions, view: ModelView): FieldSpec {
  const { model } = view;
  const { query } = model;
  return {
    type: `${connectionType(definitions, view)}!`,
    description: model.description,
    args: { ...(query && paramsArgument(definitions, query)), ...connectionArguments(definitions, view) },
    plan: (field, steps: Steps) => {
      const { key } = field;
      const { plan, object } = planConnection(field, model);
      const argumentsOf = query && field.arguments<{ params?: Input }>();
      steps.reads.push({
        key,
        provider: definitions.backend.providerOf(model),
        statements: plan.statements,
        runsUserSql: query !== undefined,
        prepare:
          query &&
          (({ caller }, variables) => bindNamedQuery(caller, query, argumentsOf?.(variables).params)),
        run: (reader, bound) => fetchPage(reader, plan, bound as Sql | undefined),
      });
      return { get: (request: RequestState) => request.resultOf(key), object };
    },
  };
}

function lookupField(definitions: Definitions, view: ModelView, columns: readonly Column[]): FieldSpec {
  const { model } = view;
  const compared = asKey(model.table, columns);
  return {
    type: rowType(definitions, view),
    description: `The ${model.name} with this ${columns.map(({ name }) => name).join(" and ")}.`,
    args: keyFields(definitions, columns),
    plan: (field, steps: Steps) => {
      const { key } = field;
      const selection = newSelection(field.planner, model);
      const object = planOwnRow(field, selection);
      const argumentsOf = field.arguments();
      steps.reads.push({
        key,
        provider: definitions.backend.providerOf(model),
        statements: 1 + selection.childStatements,
        isLookup: model.kind === "table",
        run: async (reader) => {
          const condition = keyCondition(selection.dialect, compared, argumentsOf(reader.variables));
          return (await fetchRows(reader, selection, condition))[0] ?? null;
        },
      });
      return { get: (request: RequestState) => request.resultOf(key), object };
    },
  };
}

function nodeField(definitions: Definitions): FieldSpec {
  return {
    type: nodeInterface(definitions),
    description: "The row with this nodeId, of any type.",
    args: { nodeId: { type: "ID!" } },
    resolve: (_parent, { nodeId }: { nodeId: string }, request, info) => {
      const found = decodeNodeId("nodeId", nodeId, (name) => {
        const view = request.caller.view.models.get(name);
        return isNode(view) ? view.model : undefined;
      });
      return found ? loadRow(request, info, found.model, found.key) : null;
    },
  };
}
