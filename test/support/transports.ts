import { createClient as createSseClient } from "graphql-sse";
import { socketClient } from "../changes/clients.js";

/** A client's only result, or the errors with which the operation was refused. */
async function onlyResult(results: AsyncIterable<unknown>) {
  const received = [];
  try {
    for await (const result of results) received.push(result);
  } catch (errors) {
    if (!Array.isArray(errors)) throw errors;
    received.push({ errors });
  }
  if (received.length !== 1) throw new Error(`Expected one result: ${JSON.stringify(received)}`);
  return received[0];
}

/** Each way to send a query or a mutation to what `serve` gave, by name. Each gives the parsed result. */
export function transportsOf({ url, request, gateway }): Record<string, (query, variables?) => Promise<any>> {
  const socket = socketClient(url, undefined, { lazyCloseTimeout: 60_000 });
  const sse = createSseClient({ url, retryAttempts: 0 });
  return {
    POST: request,
    "server-sent events": (query, variables) => onlyResult(sse.iterate({ query, variables })),
    WebSocket: (query, variables) => onlyResult(socket.iterate({ query, variables })),
    execute: (query, variables) => gateway.execute(query, variables),
  };
}
