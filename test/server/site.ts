import { type IncomingHttpHeaders, type OutgoingHttpHeaders, request } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import type { Config } from "../../src/config/config.js";
import { resolveLimits } from "../../src/config/limits.js";
import { createHandler } from "../../src/server/create-handler.js";
import { createLogger } from "../../src/server/create-logger.js";
import type { Route } from "../../src/server/exchange.js";
import { listen } from "../../src/server/listen.js";
import { Metrics } from "../../src/server/metrics.js";
import { readBody } from "../../src/server/read-body.js";
import { sendText } from "../../src/server/responses.js";

export function route(name: string, answer: Route["answer"]): Route {
  return { name, matches: (path) => path.startsWith(name), answer };
}

/** The HTTP layer alone, with a route at /echo that tells what it was given. */
export function createSite(config: Config = {}, routes: Route[] = [], isReady = () => Promise.resolve(true)) {
  const log: any[] = [];
  const logger = createLogger(config.logLevel, { write: (line) => log.push(JSON.parse(line)) });
  const echo = route("/echo", async (exchange) => {
    const { path, search, baseUrl } = exchange;
    const claims = await exchange.claims();
    const body = await readBody(exchange.request, resolveLimits(config.limits));
    sendText(
      exchange.response,
      200,
      "application/json",
      JSON.stringify({ path, search, baseUrl, claims, body }),
    );
  });
  return {
    log,
    handler: createHandler({ config, logger, routes: [echo, ...routes], isReady, metrics: new Metrics() }),
  };
}

export async function startSite(...options: Parameters<typeof createSite>) {
  const { handler, log } = createSite(...options);
  const listener = await listen(handler, options[0] ?? {}, { port: 0 });
  onTestFinished(() => listener.close());
  const { origin } = new URL(listener.url);
  return { ...listener, origin, log, send: (path: string, sent?: Sent) => send(origin + path, sent) };
}

interface Sent {
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Buffer;
}

/** Unlike `fetch`, this sends any header that it is given. */
export function send(url: string, { body, method = body ? "POST" : "GET", headers }: Sent = {}) {
  return new Promise<{ status?: number; headers: IncomingHttpHeaders; text: string; json: any }>(
    (resolve, reject) => {
      request(url, { method, headers }, (response) => {
        text(response).then((content) => {
          const json =
            content && response.headers["content-type"]?.includes("json") ? JSON.parse(content) : undefined;
          resolve({ status: response.statusCode, headers: response.headers, text: content, json });
        }, reject);
      })
        .on("error", reject)
        .end(body);
    },
  );
}

export function refusal(code: string, message: RegExp) {
  return { errors: [{ message: expect.stringMatching(message), extensions: { code } }] };
}
