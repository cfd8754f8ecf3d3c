import { GraphQLError, OperationTypeNode } from "graphql";
import { RowgateError } from "../../errors/rowgate-error.js";
import { planOperation } from "../../graphql/plan/operation-plan.js";
import { runReads, runWrite } from "../../graphql/plan/run-plan.js";
import { writeResponse } from "../../graphql/plan/write-json.js";
import { coerceVariables, type PreparedRequest } from "../../graphql/request/prepare-request.js";
import type { RequestState } from "../../graphql/request/request-state.js";

/** Why the standard executor must answer. Only "unexpected error" is a fault of Rowgate's. */
type Reason =
  | "subscription"
  | "invalid variables"
  | "needs executor"
  | "several mutations"
  | "field error"
  | "unexpected error";

type DirectAnswer = { readonly json: Buffer } | { readonly declined: Reason };

/**
 * Writes the response's JSON straight from the rows, or declines. This is only a shortcut: it holds no
 * rule and reports no error. Whatever it has run stays in `request`, where the executor's resolvers find
 * it, so nothing runs twice.
 */
export async function answerDirectly(
  request: RequestState,
  prepared: PreparedRequest,
): Promise<DirectAnswer> {
  if (prepared.operation.operation === OperationTypeNode.SUBSCRIPTION) return { declined: "subscription" };
  try {
    const { coerced: variables } = coerceVariables(prepared);
    if (!variables) return { declined: "invalid variables" };
    const plan = planOperation(request, prepared, variables);
    if (plan.root.needsExecutor) return { declined: "needs executor" };
    // If the first payload turned out to need resolvers, they would run after the second write and see it.
    if (plan.writes.size > 1) return { declined: "several mutations" };

    for (const [key, write] of plan.writes) await runWrite(request, key, write, variables);
    if (plan.reads.length > 0) await runReads(request, plan, variables);
    if (request.hasFailedField) return { declined: "field error" };

    const json = writeResponse(plan.root, request);
    return json ? { json } : { declined: "needs executor" };
  } catch (error) {
    // Planning and getters report a field's error by throwing one of these. The executor gives it its path.
    if (error instanceof RowgateError || error instanceof GraphQLError) return { declined: "field error" };
    request.caller.backend.logger.error(
      { requestId: request.origin.requestId, err: error },
      "The direct lane failed, so the standard executor answers",
    );
    return { declined: "unexpected error" };
  }
}
