import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Route } from "./exchange.js";
import type { Metrics } from "./metrics.js";
import { requireMethod, sendText } from "./responses.js";

/** A last resort: the readiness query has a shorter timeout of its own. */
const readinessTimeoutMs = 3000;

/** `/healthz`, `/readyz` and `/metrics`. They need no token, and say nothing of the data. */
export function monitoringRoutes(isReady: () => Promise<boolean>, metrics: Metrics): Route[] {
  // Concurrent probes share one query.
  let asking: Promise<boolean> | undefined;
  const ask = (): Promise<boolean> => (asking ??= isReady().finally(() => (asking = undefined)));

  return [
    textRoute("/healthz", "application/json", () => '{"status":"ok"}'),
    textRoute("/readyz", "application/json", async () => {
      if (await new Lifetime(readinessTimeoutMs).race(ask()).catch(() => false)) return '{"status":"ready"}';
      throw new RowgateError("UNAVAILABLE", "The database does not answer, or the server is shutting down.");
    }),
    textRoute("/metrics", "text/plain; version=0.0.4", () => metrics.render()),
  ];
}

function textRoute(name: string, contentType: string, produce: () => string | Promise<string>): Route {
  return {
    name,
    matches: (path) => path === name,
    async answer({ request, response }) {
      requireMethod(request.method, ["GET", "HEAD"]);
      sendText(response, 200, contentType, await produce());
    },
  };
}
