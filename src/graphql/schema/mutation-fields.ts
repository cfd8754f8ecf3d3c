import type { ModelView } from "../../access/role-view.js";
import { mutationNames } from "../../catalog/generated-names.js";
import type { NamedStatement } from "../../catalog/model.js";
import { applyEdit } from "../../edits/apply-edit.js";
import type { Edit, Input } from "../../edits/edit.js";
import { runNamedStatement } from "../../edits/named-sql.js";
import { inTransaction } from "../../edits/writer.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { variableOf } from "../../reads/reader.js";
import { fetchLocated } from "../../reads/fetch-rows.js";
import { variablesIn } from "../plan/compile-arguments.js";
import type { SelectedField } from "../plan/planner.js";
import { applyEditsField, dryRunArgument } from "./apply-edits-field.js";
import type { Definitions, FieldSpec } from "./definitions.js";
import { editArguments } from "./edit-arguments.js";
import { paramsArgument } from "./input-types.js";
import {
  countPayload,
  deletePayload,
  planMutation,
  rowPayload,
  type Mutate,
  type PayloadScope,
} from "./payload-types.js";

export function defineMutationFields(definitions: Definitions): void {
  const { Mutation } = definitions.roots;
  for (const view of definitions.view.models.values()) {
    const names = mutationNames(view.model.name);
    for (const [kind, args] of editArguments(definitions, view)) {
      Mutation[names[kind]] = {
        type: payloadOf(definitions, view, kind),
        args: { ...args, ...dryRunArgument },
        plan: planMutation((scope, field) => editMutation(view, kind, scope, field)),
      };
    }
  }
  const applyEdits = applyEditsField(definitions);
  if (applyEdits) Mutation.applyEdits = applyEdits;
  for (const statement of definitions.view.statements)
    Mutation[statement.name] = statementField(definitions, statement);
}

function payloadOf(definitions: Definitions, view: ModelView, kind: Edit["kind"]): string {
  if (kind === "updateWhere" || kind === "deleteWhere") return countPayload(definitions);
  return kind === "delete" ? deletePayload(definitions) : rowPayload(definitions, view);
}

/** One edit from start to end: write it, and read the row back in the same transaction. */
function editMutation(
  view: ModelView,
  kind: Edit["kind"],
  scope: PayloadScope,
  field: SelectedField,
): Mutate {
  const { model } = view;
  const provider = field.planner.backend.providerOf(model);
  const selection = scope.selectionOf(model);
  const where = field.nodes[0]?.arguments?.find(({ name }) => name.value === "where");
  const operands = where ? variablesIn(where.value) : [];
  return ({ caller, budget }, given, variables) => {
    // GraphQL drops a field whose variable is not given, which here would widen the filter unseen.
    const missing = operands.find((name) => variableOf(variables, name) === undefined);
    if (missing) throw new RowgateError("BAD_INPUT", `In where: the operand $${missing} is not given.`);
    const edit = { kind, model, ...given } as Edit;
    return inTransaction(caller, provider, { dryRun: given.dryRun === true }, async (writer) => {
      const { count, nodeId, locator, row } = await applyEdit(writer, edit, {
        wanted: selection,
        isAlone: true,
      });
      if (row || !selection || !locator) return { count, row, deletedNodeId: view.showsKey ? nodeId : null };
      const reader = { caller, session: writer.transaction, variables, budget };
      return { row: (await fetchLocated(reader, selection, [locator]))[0] };
    });
  };
}

function statementField(definitions: Definitions, statement: NamedStatement): FieldSpec {
  return {
    type: countPayload(definitions),
    description: statement.description,
    args: { ...paramsArgument(definitions, statement), ...dryRunArgument },
    plan: planMutation(() => async ({ caller }, { params, dryRun }) => ({
      count: await runNamedStatement(caller, statement, params as Input | undefined, dryRun === true),
    })),
  };
}
