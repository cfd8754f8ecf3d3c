import type { Plugin } from "graphql-yoga";
import type { Backend } from "../../backend/backend.js";
import { prepareRequest, type PreparedRequest } from "../../graphql/request/prepare-request.js";
import { RequestState } from "../../graphql/request/request-state.js";
import { documentText } from "../../graphql/request/trusted-documents.js";
import { callerOf } from "../caller-of.js";
import type { Exchange, Route } from "../exchange.js";
import { sendGraphiql } from "../graphiql.js";
import { requireMethod } from "../http-error.js";
import type { Metrics } from "../metrics.js";
import { sendText } from "../send-text.js";
import { othersRead, othersRun } from "../turns.js";
import { answerDirectly } from "./direct-lane.js";
import { readParams, type RequestParams } from "./read-params.js";
import type { YogaLane } from "./yoga-lane.js";

interface GraphqlRouteOptions {
  /** What is served now; a schema change replaces it. */
  readonly currentBackend: () => Backend;
  readonly plugins: readonly Plugin[];
  readonly metrics: Metrics;
}

export function graphqlRoute({ currentBackend, plugins, metrics }: GraphqlRouteOptions): Route {
  let yoga: Promise<YogaLane> | undefined;
  let directAnswers = 0;
  metrics.addCounter(
    "rowgate_direct_answers_total",
    "Requests that the direct lane has answered.",
    () => directAnswers,
  );

  /** A GraphQL request from start to end: read, authenticate, prepare, run, respond. */
  async function answer(exchange: Exchange): Promise<void> {
    const { method, headers } = exchange.request;
    requireMethod(method, ["GET", "POST"]);
    if (method === "GET" && headers.accept?.includes("text/html")) return sendGraphiql(exchange);

    const backend = currentBackend();
    const params = await readParams(exchange, backend.limits);
    const request = new RequestState(await callerOf(exchange, backend, backend.limits.timeoutMs), exchange);
    await othersRead();
    const prepare = (given: RequestParams): PreparedRequest =>
      prepareRequest(request.caller, { ...given, query: documentText(backend.config, given) });

    const prepared = plugins.length === 0 ? once(() => prepare(params)) : undefined;
    const mediaType = method === "POST" ? plainMediaType(headers.accept) : undefined;
    const json = mediaType && prepared?.value && (await answerDirectly(request, prepared.value));
    if (json) {
      directAnswers++;
      await othersRun(json);
      sendText(exchange.response, 200, mediaType, json);
      return;
    }
    yoga ??= import("./yoga-lane.js").then(({ createYogaLane }) => createYogaLane(plugins, metrics));
    await (
      await yoga
    )(exchange, { request, params, prepare: prepared?.get ?? prepare });
  }

  return { name: "/graphql", matches: (path) => path === "/graphql" || path === "/graphql/", answer };
}

/** Does costly work now, and keeps its result or its failure for whichever lane answers. */
function once<Result>(work: () => Result): { readonly value?: Result; readonly get: () => Result } {
  try {
    const value = work();
    return { value, get: () => value };
  } catch (error) {
    return {
      get: () => {
        throw error;
      },
    };
  }
}

/** The type that Yoga would choose for a single JSON result: the client's first, with a wildcard as plain JSON. */
function plainMediaType(accept = "*/*"): string | undefined {
  if (accept === "*/*" || accept === "application/json") return "application/json";
  if (accept.includes("charset")) return undefined;
  const found =
    /(?:^|,)\s*(application\/(?:graphql-response\+)?json|(?:application|\*)\/\*)\s*(?:[;,]|$)/.exec(
      accept,
    )?.[1];
  return found?.endsWith("*") ? "application/json" : found;
}
