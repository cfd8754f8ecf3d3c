import { execute, OperationTypeNode, type ExecutionResult } from "graphql";
import { RowgateError } from "../../errors/rowgate-error.js";
import { prepareRequest, type GraphqlParams } from "./prepare-request.js";
import { failedResult, presentErrors } from "./present-errors.js";
import { requestKey, type RequestState } from "./request-state.js";

/** Runs a query or a mutation with no HTTP around it. It never rejects. */
export async function executeRequest(request: RequestState, params: GraphqlParams): Promise<ExecutionResult> {
  try {
    const { schema, document, operation, variables } = prepareRequest(request.caller, params);
    if (operation.operation === OperationTypeNode.SUBSCRIPTION) {
      throw new RowgateError(
        "BAD_INPUT",
        "A subscription has no single result. Use server-sent events or a WebSocket.",
      );
    }
    const { operationName } = params;
    const contextValue = { [requestKey]: request };
    return presentErrors(
      request,
      await execute({ schema, document, operationName, variableValues: variables, contextValue }),
    );
  } catch (error) {
    return presentErrors(request, failedResult(error));
  }
}
