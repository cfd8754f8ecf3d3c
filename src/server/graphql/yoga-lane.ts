import {
  execute,
  GraphQLError,
  specifiedRules,
  validate,
  type ExecutionResult,
  type ValidationRule,
} from "graphql";
import { createYoga, isAsyncIterable, type Plugin } from "graphql-yoga";
import type { ErrorCode } from "../../errors/rowgate-error.js";
import { subscribeRequest } from "../../graphql/changes/subscribe-request.js";
import type { PreparedRequest } from "../../graphql/request/prepare-request.js";
import { failedResult, presentErrors } from "../../graphql/request/present-errors.js";
import { requestKey, type RequestState } from "../../graphql/request/request-state.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import type { Exchange } from "../exchange.js";
import type { Metrics } from "../metrics.js";
import type { RequestParams } from "./read-params.js";

/** A request that has been read, on its way to Yoga. */
interface Handover {
  readonly request: RequestState;
  readonly params: RequestParams;
  /** Prepares the parameters, which a plugin may have replaced. */
  readonly prepare: (params: RequestParams) => PreparedRequest;
  prepared?: PreparedRequest;
}

export type YogaLane = (exchange: Exchange, handover: Handover) => Promise<void>;

interface Context {
  readonly [requestKey]: RequestState;
  readonly rowgateHandover: Handover;
  readonly rowgateResponse: Exchange["response"];
}

/** Yoga and its executor, which serve all that the direct lane does not. The guards have already run. */
export function createYogaLane(plugins: readonly Plugin[], metrics: Metrics): YogaLane {
  const yoga = createYoga<Context>({
    graphqlEndpoint: "*",
    plugins: [takeOver(), ...plugins, prepareAndPresent(metrics)],
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: { maskError: hideMessage },
    multipart: false,
    maxRequestBodySize: false,
    parserAndValidationCache: false,
  });
  return async ({ request, response }, handover) => {
    // As on the direct lane: a GET may hold rows that only its token could read.
    response.setHeader("cache-control", "no-store").setHeader("x-content-type-options", "nosniff");
    await yoga(request, response, {
      [requestKey]: handover.request,
      rowgateHandover: handover,
      rowgateResponse: response,
    });
  };
}

/** Errors of an operation are presented later. This covers what a plugin throws outside one. */
function hideMessage(error: unknown): Error {
  if (error instanceof GraphQLError) return error;
  const originalError = error instanceof Error ? error : new Error(String(error));
  return new GraphQLError("The server failed.", { originalError, extensions: { code: "INTERNAL" } });
}

/** Gives Yoga what was read and checked already. It comes first, so that users' plugins see the role's schema. */
function takeOver(): Plugin<Context, Context> {
  return {
    onRequestParse({ serverContext, setRequestParser }) {
      const { query, operationName, variables, extensions } = serverContext.rowgateHandover.params;
      setRequestParser(() => ({
        query: query ?? undefined,
        operationName: operationName ?? undefined,
        variables: variables ?? undefined,
        extensions: extensions ?? undefined,
      }));
    },
    onEnveloped({ context, setSchema }) {
      setSchema(context?.rowgateHandover.prepared?.schema);
    },
    onParse({ context, setParsedDocument }) {
      setParsedDocument(context.rowgateHandover.prepared?.document);
    },
    // Yoga's own executor orders a response's keys by when they finish, not as the document does.
    onExecute({ setExecuteFn }) {
      setExecuteFn(execute);
    },
    onSubscribe({ context, setSubscribeFn }) {
      setSubscribeFn(() => subscribe(context));
    },
    onValidate({ setValidationFn }) {
      setValidationFn(
        (
          schema: PreparedRequest["schema"],
          document: PreparedRequest["document"],
          rules: ValidationRule[] = [],
        ) => {
          const added = rules.filter((rule) => !specifiedRules.includes(rule));
          return added.length === 0 ? [] : validate(schema, document, added);
        },
      );
    },
  };
}

/** Yoga closes only a stream that it has begun to send, and the client may leave before that. */
async function subscribe(context: Context): ReturnType<typeof subscribeRequest> {
  const { rowgateHandover: handover, rowgateResponse: response } = context;
  const results = await subscribeRequest(
    handover.request,
    handover.prepared ?? handover.prepare(handover.params),
    context,
  );
  if (!(Symbol.asyncIterator in results)) return results;
  if (response.closed) await results.return();
  else response.once("close", () => void results.return());
  return results;
}

/** Comes last, so that the limits hold for whatever a plugin supplies, and no plugin's error is shown raw. */
function prepareAndPresent(metrics: Metrics): Plugin<Context, Context> {
  return {
    onParams({ params, context, setParams, setResult }) {
      const handover = context.rowgateHandover;
      try {
        const prepared = handover.prepare({ ...handover.params, ...params });
        handover.prepared = prepared;
        setParams({ ...params, query: prepared.document.loc?.source.body, variables: prepared.variables });
      } catch (error) {
        // Yoga checks for a query even when the result is known.
        setParams({ ...params, query: params.query ?? "" });
        setResult(failedResult(error));
      }
    },
    onExecutionResult(event) {
      const { result, context } = event;
      const present = (raw: ExecutionResult): ExecutionResult & { stringify: (value: unknown) => string } => {
        const presented = presentErrors((context as unknown as Context)[requestKey], raw);
        for (const { extensions } of presented.errors ?? []) {
          metrics.countError(extensions.code as ErrorCode);
          // GraphQL over HTTP: a request that was not executed is a 400, except to clients that know only plain JSON.
          if (!("data" in raw))
            extensions.http ??= { spec: true, status: extensions.code === "INTERNAL" ? 500 : 400 };
        }
        return { ...presented, stringify: (value) => stringifyExactJson(value) };
      };
      if (isAsyncIterable(result))
        event.setResult(mapResults(result as AsyncIterable<ExecutionResult>, present));
      else if (result) event.setResult(present(result as ExecutionResult));
    },
  };
}

/** Not a generator, which could not be closed while it waits for the next event. */
function mapResults<Mapped>(
  results: AsyncIterable<ExecutionResult>,
  map: (result: ExecutionResult) => Mapped,
): AsyncIterableIterator<Mapped> {
  const iterator = results[Symbol.asyncIterator]();
  return {
    async next() {
      const step = await iterator.next();
      return step.done ? { done: true, value: undefined } : { value: map(step.value) };
    },
    async return() {
      await iterator.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
