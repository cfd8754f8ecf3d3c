import {
  execute,
  GraphQLError,
  OperationTypeNode,
  specifiedRules,
  validate,
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  type ValidationRule,
} from "graphql";
import {
  createYoga,
  getSSEProcessor,
  processRegularResult,
  type Plugin,
  type YogaServerInstance,
} from "graphql-yoga";
import { subscribeRequest } from "../../graphql/changes/subscribe-request.js";
import type { PreparedRequest } from "../../graphql/request/prepare-request.js";
import { presentErrors } from "../../graphql/request/present-errors.js";
import { requestKey, type RequestState } from "../../graphql/request/request-state.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import type { Exchange } from "../exchange.js";
import type { HttpError } from "../responses.js";
import { eventStream, multipart, notAcceptable, wantedBy } from "./media-types.js";
import type { RequestParams } from "./read-params.js";
import { isStream, mapResults, type Results } from "./results.js";
import { runOperation, type Transport } from "./run-operation.js";

/** A request that has passed the guards and has been read. */
export interface YogaRequest {
  readonly request: RequestState;
  readonly params: RequestParams;
  readonly transport: Transport;
  /** Given when the operation has already run, and Yoga only has to send it. */
  readonly results?: Results;
}

interface Context {
  readonly [requestKey]: RequestState;
  readonly rowgate: YogaRequest & {
    /** Calls the listener when the client is gone or has its whole answer, or at once if that is so already. */
    readonly onClose: (listener: () => void) => void;
    prepared?: PreparedRequest;
  };
}

/** Yoga runs the user's plugins, and turns results into HTTP: media types, statuses and event streams. */
export class Yoga {
  readonly #server: YogaServerInstance<Context, object>;

  constructor(plugins: readonly Plugin[]) {
    this.#server = createYoga<Context>({
      graphqlEndpoint: "*",
      plugins: [beforePlugins, ...plugins, afterPlugins],
      cors: false,
      graphiql: false,
      landingPage: false,
      logging: false,
      maskedErrors: { maskError: hideMessage },
      multipart: false,
      maxRequestBodySize: false,
      parserAndValidationCache: false,
    });
  }

  async respond({ request, response }: Exchange, given: YogaRequest): Promise<void> {
    const onClose = (listener: () => void): void => {
      if (response.closed) listener();
      else response.once("close", listener);
    };
    if (given.results) closeWithClient(given.results, onClose);
    // As on the direct lane: a GET may hold rows that only its token could read.
    response.setHeader("cache-control", "no-store").setHeader("x-content-type-options", "nosniff");
    await this.#server(request, response, { [requestKey]: given.request, rowgate: { ...given, onClose } });
  }

  /** For an operation that did not come over HTTP. Abort the request's signal when done with the response. */
  async fetch(request: Request, given: YogaRequest, context: object): Promise<Response> {
    const { signal } = request;
    const onClose = (listener: () => void): void => {
      if (signal.aborted) listener();
      else signal.addEventListener("abort", listener);
    };
    return this.#server.fetch(request, {
      ...context,
      [requestKey]: given.request,
      rowgate: { ...given, onClose },
    });
  }
}

/** Gives Yoga the parameters that were read, and has `runOperation` run them with Yoga's hooks around the executor. */
const beforePlugins: Plugin<Context, Context> = {
  onRequestParse({ serverContext, setRequestParser }) {
    const { query, operationName, variables, extensions } = serverContext.rowgate.params;
    setRequestParser(() => ({
      query: query ?? undefined,
      operationName: operationName ?? undefined,
      variables: variables ?? undefined,
      extensions: extensions ?? undefined,
    }));
  },
  onParams({ context: { rowgate }, paramsHandler: runHooks, setParamsHandler }) {
    // The handler gets the parameters as the plugins leave them, so the limits hold for what a plugin supplies.
    setParamsHandler(({ params, ...rest }) => {
      const executeWithPlugins = async (prepared: PreparedRequest): Promise<Results> => {
        rowgate.prepared = prepared;
        const { document, variables } = prepared;
        return runHooks({ ...rest, params: { ...params, query: document.loc?.source.body, variables } });
      };
      const transport = { ...rowgate.transport, takesJson: false as const, executeWithPlugins };
      return rowgate.results ?? runOperation(rowgate.request, { ...rowgate.params, ...params }, transport);
    });
  },
  onEnveloped({ context, setSchema }) {
    setSchema(context?.rowgate.prepared?.schema);
  },
  onParse({ context, setParsedDocument }) {
    setParsedDocument(context.rowgate.prepared?.document);
  },
  // The specification's rules have passed already, which leaves those that plugins add.
  onValidate({ setValidationFn }) {
    setValidationFn((schema: GraphQLSchema, document: DocumentNode, rules: ValidationRule[] = []) => {
      const added = rules.filter((rule) => !specifiedRules.includes(rule));
      return added.length === 0 ? [] : validate(schema, document, added);
    });
  },
  // Yoga's own executor orders a response's keys by when they finish, not as the document does.
  onExecute({ setExecuteFn }) {
    setExecuteFn(execute);
  },
  onSubscribe({ context, setSubscribeFn }) {
    setSubscribeFn(async () => {
      const { request, prepared, onClose } = context.rowgate;
      if (!prepared) throw new RangeError("A plugin subscribed to an operation that Rowgate has not checked");
      // A plugin may give each subscriber another context, or change a result in place.
      const results = await subscribeRequest(request, prepared, { context, sharesResults: false });
      closeWithClient(results, onClose);
      return results;
    });
  },
  // Yoga's own choice of a media type ignores q-values.
  onResultProcess(event) {
    const { results, prepared } = event.serverContext.rowgate;
    const { type, takesEvents } = wantedBy(event.request.headers.get("accept"));
    if (!isStream(event.result as Results)) event.setResultProcessor(processorFor(type), type ?? "*/*");
    else if (results || prepared?.operation.operation === OperationTypeNode.SUBSCRIPTION)
      event.setResultProcessor(takesEvents ? getSSEProcessor() : refusing(notAcceptable(true)), eventStream);
  },
};

type ResultProcessor = ReturnType<typeof getSSEProcessor>;

function processorFor(type: string | undefined): ResultProcessor {
  if (type === undefined) return refusing(notAcceptable());
  if (type === eventStream) return getSSEProcessor();
  return type === multipart ? asOnePart : processRegularResult;
}

function refusing({ status, code, message, headers }: HttpError): ResultProcessor {
  const body = JSON.stringify({ errors: [{ message, extensions: { code } }] });
  return () =>
    new Response(body, {
      status,
      headers: { ...headers, "content-type": "application/json; charset=utf-8" },
    });
}

/** Yoga does not export its writer of multipart responses. */
const asOnePart: ResultProcessor = async (result, fetchAPI) => {
  const plain = processRegularResult(result, fetchAPI, "application/graphql-response+json");
  const json = await plain.text();
  const head = `Content-Type: application/json; charset=utf-8\r\nContent-Length: ${Buffer.byteLength(json)}`;
  const headers = new fetchAPI.Headers(plain.headers);
  headers.set("content-type", `${multipart}; boundary="-"`);
  headers.delete("content-length");
  return new fetchAPI.Response(`\r\n---\r\n${head}\r\n\r\n${json}\r\n-----\r\n`, {
    status: plain.status,
    headers,
  });
};

/** Readies each result for HTTP. It comes last, so that no error of a plugin's is shown raw. */
const afterPlugins: Plugin<Context, Context> = {
  // Yoga insists on a query, which a request that names a trusted document by its id does not have.
  onParams({ params, setParams }) {
    setParams({ ...params, query: params.query ?? "" });
  },
  onExecutionResult(event) {
    if (!event.result) return;
    const results = event.result as Results;
    const { request, transport } = (event.context as unknown as Context).rowgate;
    const isPlainJson = transport.takesJson && !isStream(results);
    const stringify = isPlainJson ? (value: unknown) => stringifyExactJson(value) : stringifyOnOneLine;
    event.setResult(
      mapResults(results, (raw) => ({
        ...withStatus(presentErrors(request, raw, transport.metrics)),
        stringify,
      })),
    );
  },
};

/** GraphQL over HTTP: a request that was not executed is a 400, except to clients that know only plain JSON. */
function withStatus(result: ExecutionResult): ExecutionResult {
  if ("data" in result) return result;
  for (const { extensions } of result.errors ?? [])
    extensions.http ??= { spec: true, status: extensions.code === "INTERNAL" ? 500 : 400 };
  return result;
}

/** A line break would end an event's data. JSON has one only between tokens, as in a stored value that is indented. */
function stringifyOnOneLine(value: unknown): string {
  return stringifyExactJson(value).replace(/[\r\n]/g, " ");
}

/** Yoga closes only a stream that it has begun to send. The client may leave before that, or a plugin replace it. */
function closeWithClient(results: Results, onClose: Context["rowgate"]["onClose"]): void {
  if (isStream(results)) onClose(() => void results[Symbol.asyncIterator]().return?.());
}

/** For what a plugin throws outside an operation, which `presentErrors` never sees. */
function hideMessage(error: unknown): Error {
  if (error instanceof GraphQLError) return error;
  const originalError = error instanceof Error ? error : new Error(String(error));
  return new GraphQLError("The server failed.", { originalError, extensions: { code: "INTERNAL" } });
}
