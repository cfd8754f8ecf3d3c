import type { Backend } from "../backend/backend.js";
import { callerFor } from "../backend/caller.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { executeRequest } from "../graphql/request/execute-request.js";
import { RequestState } from "../graphql/request/request-state.js";
import { Lifetime } from "../providers/lifetime.js";
import { plainValue } from "../values/codecs.js";
import { stringifyExactJson } from "../values/exact-json.js";
import { JsonText } from "../values/json-text.js";
import type { ExecuteRequest, ExecuteResult } from "./gateway.js";

export async function execute<Data>(backend: Backend, request: ExecuteRequest): Promise<ExecuteResult<Data>> {
  if (typeof request.query !== "string")
    throw new TypeError("execute takes a query, or { query, variables }.");
  try {
    const caller = callerFor(backend, request.claims, new Lifetime(backend.limits.timeoutMs));
    const result = await executeRequest(new RequestState(caller), request);
    return plainValue(new JsonText(stringifyExactJson(result))) as ExecuteResult<Data>;
  } catch (error) {
    if (!(error instanceof RowgateError)) throw error;
    return { errors: [{ message: error.message, extensions: { code: error.code } }] };
  }
}
