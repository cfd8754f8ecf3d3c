import { OperationTypeNode } from "graphql";
import type { Backend } from "../backend/backend.js";
import { callerFor } from "../backend/caller.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { RequestState } from "../graphql/request/request-state.js";
import { Lifetime } from "../providers/lifetime.js";
import { isStream, resultJson } from "../server/graphql/results.js";
import { runOperation } from "../server/graphql/run-operation.js";
import { parseExactJson } from "../values/exact-json.js";
import type { ExecuteRequest, ExecuteResult, GatewayConfig } from "./gateway.js";

/** The in-process transport. It passes no plugin's hooks, so a plugin can itself call it. */
export async function execute<Data>(backend: Backend, given: ExecuteRequest): Promise<ExecuteResult<Data>> {
  if (typeof given.query !== "string") throw new TypeError("execute takes a query, or { query, variables }.");
  let request: RequestState;
  try {
    request = new RequestState(callerFor(backend, given.claims, new Lifetime(backend.limits.timeoutMs)));
  } catch (error) {
    if (!(error instanceof RowgateError)) throw error;
    return { errors: [{ message: error.message, extensions: { code: error.code } }] };
  }
  // A plugin may have wrapped the schema's resolvers, which only the executor calls.
  const takesJson = !(backend.config as GatewayConfig).plugins?.length;
  const answer = await runOperation(request, given, {
    takesJson,
    isInProcess: true,
    admit: refuseSubscription,
  });
  if (isStream(answer)) throw new RangeError("A query or a mutation has one result");
  return parseExactJson(resultJson(answer)) as ExecuteResult<Data>;
}

function refuseSubscription(kind: OperationTypeNode): void {
  if (kind !== OperationTypeNode.SUBSCRIPTION) return;
  throw new RowgateError(
    "BAD_INPUT",
    "A subscription has no single result. Use server-sent events or a WebSocket.",
  );
}
