import { GraphQLError, OperationTypeNode } from "graphql";
import { RequestState } from "../../graphql/request/request-state.js";
import { callerOf } from "../caller-of.js";
import type { Exchange, Route } from "../exchange.js";
import { sendGraphiql } from "../graphiql.js";
import { requireMethod } from "../http-error.js";
import { fetchRequestOf } from "../http-exchange.js";
import { sendText } from "../send-text.js";
import type { GraphqlServices } from "./graphql-services.js";
import { readParams } from "./read-params.js";
import { runOperation, type Transport } from "./run-operation.js";
import { othersRead, othersRun } from "./turns.js";

/** GraphQL over HTTP, with server-sent events. */
export function graphqlRoute({ currentBackend, metrics, hasPlugins, yoga }: GraphqlServices): Route {
  async function answer(exchange: Exchange): Promise<void> {
    const { request: req, response: res } = exchange;
    const { method, headers } = req;
    requireMethod(method, ["GET", "POST"]);
    if (method === "GET" && headers.accept?.includes("text/html")) return sendGraphiql(exchange);

    const backend = currentBackend();
    const params = await readParams(exchange, backend.limits);
    const request = new RequestState(await callerOf(exchange, backend, backend.limits.timeoutMs), exchange);
    await othersRead();

    const mediaType = jsonMediaType(headers.accept);
    const transport: Transport = {
      takesJson: mediaType !== undefined,
      metrics,
      admit: method === "GET" ? refuseMutation : undefined,
      context: () => ({ req, res, params, request: fetchRequestOf(req, method, headers) }),
    };
    // Plugins must see the request before it runs, so with any, Yoga is the one to call `runOperation`.
    const answered = hasPlugins ? undefined : await runOperation(request, params, transport);
    if (Buffer.isBuffer(answered)) {
      await othersRun(answered);
      sendText(res, 200, mediaType ?? "application/json", answered);
    } else {
      await (await yoga()).respond(exchange, { request, params, transport, results: answered });
    }
  }

  return { name: "/graphql", matches: (path) => path === "/graphql" || path === "/graphql/", answer };
}

function refuseMutation(kind: OperationTypeNode): void {
  if (kind !== OperationTypeNode.MUTATION) return;
  throw new GraphQLError("Can only perform a mutation operation from a POST request.", {
    extensions: { code: "BAD_REQUEST", http: { status: 405, headers: { Allow: "POST" } } },
  });
}

/** The type that Yoga would choose for a single JSON result: the client's first, with a wildcard as plain JSON. */
function jsonMediaType(accept = "*/*"): string | undefined {
  if (accept === "*/*" || accept === "application/json") return "application/json";
  if (accept.includes("charset")) return undefined;
  const found =
    /(?:^|,)\s*(application\/(?:graphql-response\+)?json|(?:application|\*)\/\*)\s*(?:[;,]|$)/.exec(
      accept,
    )?.[1];
  return found?.endsWith("*") ? "application/json" : found;
}
