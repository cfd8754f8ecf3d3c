import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { RowgateError, type ErrorCode } from "../../errors/rowgate-error.js";
import { failedResult, presentErrors } from "../../graphql/request/present-errors.js";
import { JsonText } from "../../values/json-text.js";
import { resultJson, type Results } from "../graphql/results.js";
import type { Yoga, YogaRequest } from "../graphql/yoga.js";
import { fetchRequestOf } from "../http-exchange.js";

/** What a WebSocket's client sent before its first operation. */
export interface Handshake {
  readonly upgrade: IncomingMessage;
  readonly connectionParams: Readonly<Record<string, unknown>>;
  /** From the connection's parameters, or else from the upgrade's headers. */
  readonly authorization: string | undefined;
}

/** These describe the upgrade or its response, and would be untrue of an operation. */
const upgradeHeader = /^(?:connection$|upgrade$|sec-websocket-|accept-encoding$|content-|if-)/;

const codesByStatus: Partial<Record<number, ErrorCode>> = {
  401: "UNAUTHENTICATED",
  429: "LIMIT_EXCEEDED",
  503: "UNAVAILABLE",
};

/** The POST that an operation on this socket stands for. */
export function postRequestOf({ upgrade, authorization }: Handshake, signal?: AbortSignal): Request {
  const headers: IncomingHttpHeaders = {
    ...Object.fromEntries(Object.entries(upgrade.headers).filter(([name]) => !upgradeHeader.test(name))),
    authorization,
    accept: "application/json, text/event-stream",
    "content-type": "application/json",
  };
  return fetchRequestOf(upgrade, "POST", headers, signal);
}

/**
 * Runs a socket's operation as a request to Yoga, and reads the results from the response. Any hook of a
 * plugin may be what guards the API, from `onRequest` to `onResponse`, and only a whole request passes them all.
 */
export async function runThroughPlugins(
  yoga: Yoga,
  handshake: Handshake,
  operation: YogaRequest,
): Promise<Results<JsonText>> {
  const done = new AbortController();
  const { upgrade: req, connectionParams } = handshake;
  let events: AsyncIterable<JsonText> | undefined;
  try {
    const response = await yoga.fetch(postRequestOf(handshake, done.signal), operation, {
      req,
      connectionParams,
    });
    if (response.body && response.headers.get("content-type")?.startsWith("text/event-stream"))
      return (events = eventsOf(response.body, done, operation));
    return resultOf(await response.text(), response.status);
  } finally {
    if (!events) done.abort();
  }
}

/** A plugin may answer with any response at all. One that is not a GraphQL result is a refusal. */
function resultOf(text: string, status: number): JsonText {
  if (isResult(text)) return new JsonText(text);
  const code = codesByStatus[status] ?? (status >= 500 ? "INTERNAL" : "FORBIDDEN");
  throw new RowgateError(code, `A plugin answered with HTTP status ${status}, and no GraphQL result.`);
}

function isResult(text: string): boolean {
  try {
    const { data, errors } = (JSON.parse(text) ?? {}) as { data?: unknown; errors?: unknown };
    return data !== undefined || (Array.isArray(errors) && errors.length > 0);
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

/** The results in a stream of server-sent events, each of which Yoga writes as one line of data. */
function eventsOf(
  body: ReadableStream<Uint8Array>,
  done: AbortController,
  { request, transport }: YogaRequest,
): AsyncIterableIterator<JsonText> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let lines: string[] = [];
  let partLine = "";

  async function nextData(): Promise<string | undefined> {
    while (!done.signal.aborted) {
      const line = lines.shift();
      if (line?.startsWith("data: ")) return line.slice("data: ".length);
      if (line !== undefined) continue;
      const chunk = await reader.read();
      if (chunk.done) break;
      lines = (partLine + decoder.decode(chunk.value, { stream: true })).split("\n");
      partLine = lines.pop() ?? "";
    }
    return undefined;
  }

  function finish(): IteratorResult<JsonText> {
    // Not awaited: it settles only after a read that is waiting, and has nothing to report.
    if (!done.signal.aborted) reader.cancel().catch(() => undefined);
    done.abort();
    return { done: true, value: undefined };
  }

  const events: AsyncIterableIterator<JsonText> = {
    async next() {
      try {
        const data = await nextData();
        return data === undefined ? finish() : { value: resultOf(data, 200) };
      } catch (error) {
        if (done.signal.aborted) return finish();
        finish();
        return {
          value: new JsonText(resultJson(presentErrors(request, failedResult(error), transport.metrics))),
        };
      }
    },
    return: () => Promise.resolve(finish()),
    [Symbol.asyncIterator]: () => events,
  };
  return events;
}
