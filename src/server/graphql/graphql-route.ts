import { GraphQLError, OperationTypeNode } from "graphql";
import { RequestState } from "../../graphql/request/request-state.js";
import { callerOf, type Exchange, type Route } from "../exchange.js";
import { sendGraphiql } from "../graphiql.js";
import { fetchRequestOf } from "../http-exchange.js";
import { requireMethod, sendText } from "../responses.js";
import type { GraphqlServices } from "./graphql-services.js";
import { notAcceptable, wantedBy } from "./media-types.js";
import { readParams } from "./read-params.js";
import { runOperation, type Transport } from "./run-operation.js";

/** GraphQL over HTTP, with server-sent events. */
export function graphqlRoute({ currentBackend, metrics, hasPlugins, yoga }: GraphqlServices): Route {
  async function answer(exchange: Exchange): Promise<void> {
    const { request: req, response: res } = exchange;
    const { method, headers } = req;
    requireMethod(method, ["GET", "POST"]);
    const wanted = wantedBy(headers.accept);
    if (method === "GET" && wanted.prefersHtml) return sendGraphiql(exchange);
    // Refused before it runs, unless a plugin may know more media types.
    if (wanted.type === undefined && !hasPlugins) throw notAcceptable();

    const backend = currentBackend();
    const params = await readParams(exchange, backend.limits);
    const request = new RequestState(await callerOf(exchange, backend, backend.limits.timeoutMs), exchange);
    await waitForOthersToBeRead();

    const transport: Transport = {
      takesJson: wanted.isJson,
      metrics,
      admit: method === "GET" ? refuseMutation : undefined,
      context: () => ({ req, res, params, request: fetchRequestOf(req, method, headers) }),
    };
    // Plugins must see the request before it runs, so with any, Yoga is the one to call `runOperation`.
    const answered = hasPlugins ? undefined : await runOperation(request, params, transport);
    if (Buffer.isBuffer(answered)) {
      await waitForOthersToRun(answered);
      sendText(res, 200, wanted.type ?? "application/json", answered);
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

// Requests that arrive together take each step together: all are read, then all are run, then all are
// answered. That keeps the processor's caches warm and wakes a client once for several answers, which
// doubles the rate of small requests. A lone request loses two idle turns of the event loop.

/** A longer response is sent at once, as it gains nothing by waiting. */
const maxHeldResponseBytes = 4096;

let held: (() => void)[] = [];

/** Settles once the other requests that have arrived are read. */
function waitForOthersToBeRead(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Settles once the other requests that were read have had their turn to run. */
function waitForOthersToRun(answer: Buffer): Promise<void> | undefined {
  if (answer.length > maxHeldResponseBytes) return undefined;
  return new Promise((resolve) => {
    if (held.push(resolve) === 1) setImmediate(release);
  });
}

function release(): void {
  const waiting = held;
  held = [];
  for (const resolve of waiting) resolve();
}
