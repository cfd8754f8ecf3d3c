import { execute, OperationTypeNode } from "graphql";
import { subscribeRequest } from "../../graphql/changes/subscribe-request.js";
import { prepareRequest, type PreparedRequest } from "../../graphql/request/prepare-request.js";
import { failedResult, presentErrors } from "../../graphql/request/present-errors.js";
import { requestKey, type RequestState } from "../../graphql/request/request-state.js";
import { documentText } from "../../graphql/request/trusted-documents.js";
import type { Metrics } from "../metrics.js";
import { answerDirectly } from "./direct-lane.js";
import type { RequestParams } from "./read-params.js";
import { mapResults, type Results } from "./results.js";

/** How a transport differs from the others. None of it changes an operation's answer. */
export interface Transport {
  /** Whether it takes a result as finished JSON, which is what the direct lane makes. */
  readonly takesJson: boolean;
  /** The program's own calls are not held to `trustedDocuments`. */
  readonly isInProcess?: boolean;
  readonly metrics?: Metrics;
  /** Called before the operation runs. It throws for a kind that the transport cannot carry, and may make it wait. */
  readonly admit?: (kind: OperationTypeNode) => void | Promise<void>;
  /** What `extend` resolvers find in their context, besides Rowgate's own members. */
  readonly context?: () => object;
  /** Runs the executor inside the hooks of Yoga plugins. */
  readonly executeWithPlugins?: (prepared: PreparedRequest) => Promise<Results>;
}

/**
 * Runs one GraphQL operation, for every transport. It gives the direct lane's JSON, or the executor's
 * result, or a subscription's results. It never rejects: a failure is a result with errors.
 */
export function runOperation(
  request: RequestState,
  params: RequestParams,
  transport: Transport & { readonly takesJson: false },
): Promise<Results>;
export function runOperation(
  request: RequestState,
  params: RequestParams,
  transport: Transport,
): Promise<Buffer | Results>;
export async function runOperation(
  request: RequestState,
  params: RequestParams,
  transport: Transport,
): Promise<Buffer | Results> {
  const { caller } = request;
  const { metrics } = transport;
  let results: Results;
  try {
    const query = transport.isInProcess ? (params.query ?? "") : documentText(caller.backend.config, params);
    const prepared = prepareRequest(caller, { ...params, query });
    if (transport.admit) await transport.admit(prepared.operation.operation);

    if (transport.takesJson) {
      const direct = await answerDirectly(request, prepared);
      if ("json" in direct) {
        metrics?.countDirectAnswer();
        return direct.json;
      }
    }
    results = await (transport.executeWithPlugins?.(prepared) ?? runExecutor(request, prepared, transport));
  } catch (error) {
    results = failedResult(error);
  }
  return mapResults(results, (result) => presentErrors(request, result, metrics));
}

async function runExecutor(
  request: RequestState,
  prepared: PreparedRequest,
  transport: Transport,
): Promise<Results> {
  const { schema, document, operation, variables } = prepared;
  const context = "extend" in request.caller.backend.config ? transport.context?.() : undefined;
  if (operation.operation === OperationTypeNode.SUBSCRIPTION)
    return subscribeRequest(request, prepared, { context, sharesResults: true });
  return execute({
    schema,
    document,
    operationName: operation.name?.value,
    variableValues: variables,
    contextValue: { ...context, [requestKey]: request },
  });
}
