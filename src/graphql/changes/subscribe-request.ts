import { createSourceEventStream, execute, type ExecutionArgs, type ExecutionResult } from "graphql";
import type { Backend } from "../../backend/backend.js";
import type { Caller } from "../../backend/caller.js";
import type { Model } from "../../catalog/model.js";
import type { SubscriptionPlan } from "../../changes/subscription-plan.js";
import { Lifetime } from "../../providers/lifetime.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import { collectFields } from "../graphql-internals.js";
import { SelectedField } from "../plan/planner.js";
import { RequestErrors } from "../request/documents.js";
import { coerceVariables, prepareRequest, type PreparedRequest } from "../request/prepare-request.js";
import { failedResult } from "../request/present-errors.js";
import { requestKey, RequestState } from "../request/request-state.js";
import { planSubscription, type PlannedEvent } from "./plan-subscription.js";
import { ResultStream } from "./result-stream.js";

/** Each event's results by document, so that it is executed once for all subscribers who sent the same one. */
const responses = new WeakMap<PlannedEvent, Map<string, Promise<ExecutionResult>>>();

interface SubscribeOptions {
  /** Added to each resolver's context. */
  readonly context: object | undefined;
  /** Whether a result that was made for another subscriber may be used. */
  readonly sharesResults: boolean;
}

/**
 * Stands in for graphql's `subscribe`, and never rejects. Each event is a request of its own, with its
 * own time and budget, and a `…Changes` subscription goes on under a new schema.
 */
export async function subscribeRequest(
  original: RequestState,
  first: PreparedRequest,
  { context, sharesResults }: SubscribeOptions,
): Promise<ResultStream | ExecutionResult> {
  let { caller } = original;
  let prepared = first;
  const operationName = first.operation.name?.value;
  const params = { query: first.document.loc?.source.body ?? "", operationName, variables: first.variables };

  function argumentsFor(rootValue?: unknown): ExecutionArgs {
    const { schema, document, variables } = prepared;
    const lifetime = new Lifetime(caller.backend.limits.timeoutMs);
    const contextValue = {
      ...context,
      [requestKey]: new RequestState({ ...caller, lifetime }, original.origin),
    };
    return { schema, document, operationName, variableValues: variables, contextValue, rootValue };
  }
  const respond = async (event: unknown): Promise<ExecutionResult> => execute(argumentsFor(event));

  function describe(backend: Backend): SubscriptionPlan<PlannedEvent> {
    if (backend !== caller.backend) {
      caller = { ...caller, backend, view: backend.viewOf(caller.view.role) };
      prepared = prepareRequest(caller, params);
    }
    const asked = changesField(caller, prepared);
    if (!asked) throw new RangeError("Its field is no longer a model's.");
    return planSubscription(caller, asked.model, asked.field, asked.field.planner.conditions);
  }

  const sharedKey = `${operationName ?? ""} ${params.query}`;
  // A user's resolver may look at any claim, and a blob's URL is signed for one token.
  const mayHoldUrl = /\burl\b/.test(params.query);
  let ownKey: string | undefined;
  function respondOnce(event: PlannedEvent): Promise<ExecutionResult> {
    const isPersonal = event.plan.needsExecutor || mayHoldUrl;
    const key = isPersonal
      ? (ownKey ??= stringifyExactJson([sharedKey, caller.claims, original.origin.baseUrl]))
      : sharedKey;
    const made = responses.get(event) ?? new Map<string, Promise<ExecutionResult>>();
    const response = made.get(key) ?? respond(event);
    responses.set(event, made.set(key, response));
    return response;
  }

  let stream: ResultStream | undefined;
  try {
    const { hub } = caller.backend;
    stream = new ResultStream(hub.streams, caller.claims);
    if (changesField(caller, prepared))
      return stream.from(await hub.subscribe(describe), sharesResults ? respondOnce : respond);
    const source = await createSourceEventStream(argumentsFor());
    if (Symbol.asyncIterator in source) return stream.from(source, respond);
    await stream.return();
    return source;
  } catch (error) {
    await stream?.return();
    return failedResult(error);
  }
}

/** Undefined for a subscription field of the user's own. */
function changesField(
  { backend, view }: Caller,
  prepared: PreparedRequest,
): { readonly model: Model; readonly field: SelectedField } | undefined {
  const { schema, fragments, operation } = prepared;
  const { coerced: conditions, errors } = coerceVariables(prepared);
  if (errors) throw new RequestErrors(errors);
  const root = schema.getSubscriptionType();
  if (!root) return undefined;
  const [[key, nodes] = ["", []]] = collectFields(
    schema,
    fragments,
    conditions,
    root,
    operation.selectionSet,
  );
  const definition = root.getFields()[nodes[0]?.name.value ?? ""];
  const model = [...backend.catalog.models.values()].find(
    ({ changesName, query }) => !query && changesName === definition?.name,
  );
  const planner = { backend, view, schema, fragments, conditions };
  return model && definition && { model, field: new SelectedField(planner, key, definition, nodes) };
}
