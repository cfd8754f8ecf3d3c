import { OperationTypeNode } from "graphql";
import { planOperation } from "../../graphql/plan/operation-plan.js";
import { runReads, runWrite } from "../../graphql/plan/run-plan.js";
import { writeResponse } from "../../graphql/plan/write-json.js";
import { coerceVariables, type PreparedRequest } from "../../graphql/request/prepare-request.js";
import type { RequestState } from "../../graphql/request/request-state.js";

/**
 * The response's JSON, written straight from the rows, or undefined if Yoga must answer. This is only a
 * shortcut: it holds no rule and reports no error. Whatever it has run stays in `request`, where the
 * resolvers find it, so nothing runs twice.
 */
export async function answerDirectly(
  request: RequestState,
  prepared: PreparedRequest,
): Promise<Buffer | undefined> {
  if (prepared.operation.operation === OperationTypeNode.SUBSCRIPTION) return undefined;
  try {
    const variables = coerceVariables(prepared);
    const plan = planOperation(request, prepared, variables);
    // A later write could change what an earlier field's resolvers have yet to read.
    if (plan.root.needsExecutor || plan.writes.size > 1) return undefined;
    for (const [key, write] of plan.writes) await runWrite(request, key, write, variables);
    if (plan.reads.length > 0) await runReads(request, plan, variables);
    return writeResponse(plan.root, request);
  } catch {
    return undefined;
  }
}
