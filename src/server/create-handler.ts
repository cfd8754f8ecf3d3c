import type { IncomingMessage, ServerResponse } from "node:http";
import { createAuthenticate, type Authenticate } from "../access/tokens.js";
import type { Config } from "../config/config.js";
import { resolveLimits } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Logger } from "./create-logger.js";
import type { Exchange, Route } from "./exchange.js";
import { applyCors, Guards } from "./guards.js";
import { HttpExchange, parsePublicUrl, type HandlerSettings } from "./http-exchange.js";
import type { Metrics } from "./metrics.js";
import { monitoringRoutes } from "./monitoring-routes.js";
import { RequestTracker } from "./request-tracker.js";
import { sendError } from "./responses.js";

interface HandlerOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly routes: readonly Route[];
  readonly isReady: () => Promise<boolean>;
  readonly metrics: Metrics;
}

export interface Handler {
  /** As middleware, it passes on to `next` the paths that are not its own. */
  (request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  /** In the order in which they are tried. */
  readonly routes: readonly Route[];
  readonly guards: Guards;
  readonly authenticate: Authenticate;
  /** Waits a bounded time for running requests. Later ones are `UNAVAILABLE`. */
  drain(): Promise<void>;
}

/** Extra time at shutdown, so that an operation that ends just within `limits.timeoutMs` can send its response. */
const drainMarginMs = 5000;

export function createHandler({ config, logger, routes, isReady, metrics }: HandlerOptions): Handler {
  const guards = new Guards(config);
  const authenticate = createAuthenticate(config.auth?.jwt);
  const settings: HandlerSettings = { publicUrl: parsePublicUrl(config.publicUrl), authenticate };
  const tracker = new RequestTracker(logger, metrics);
  const allRoutes = [...monitoringRoutes(isReady, metrics), ...routes];
  let draining: Promise<void> | undefined;

  function handle(request: IncomingMessage, response: ServerResponse, next?: () => void): void {
    const exchange = new HttpExchange(request, response, settings);
    const route = allRoutes.find((candidate) => candidate.matches(exchange.path));
    if (!route && typeof next === "function") {
      next();
      return;
    }
    tracker.track(exchange, route?.name ?? "other");
    const fail = (thrown: unknown): void => {
      metrics.countError(sendError(exchange, thrown, logger).code);
    };
    try {
      answer(exchange, route)?.catch(fail);
    } catch (thrown) {
      fail(thrown);
    }
  }

  function answer(exchange: Exchange, route: Route | undefined): Promise<void> | undefined {
    const { path } = exchange;
    if (draining && path !== "/healthz") {
      exchange.response.setHeader("connection", "close");
      throw new RowgateError("UNAVAILABLE", "The server is shutting down. Send the request again.");
    }
    // Health checks skip the guards, as a load balancer may send any Host header.
    if (path !== "/healthz" && path !== "/readyz") {
      guards.check(exchange.request);
      if (config.cors && applyCors(exchange, config.cors)) return undefined;
    }
    if (!route)
      throw new RowgateError("NOT_FOUND", "There is nothing at this address. The API is at /graphql.");
    return route.answer(exchange) ?? undefined;
  }

  async function drain(): Promise<void> {
    const bound = new Lifetime(resolveLimits(config.limits).timeoutMs + drainMarginMs);
    const finished = Promise.allSettled([tracker.idle(), ...routes.map(async (route) => route.drain?.())]);
    await bound.race(finished).catch(() => {
      logger.warn("Some requests were still running when the time to shut down ran out");
    });
  }

  return Object.assign(handle, {
    routes: allRoutes,
    guards,
    authenticate,
    drain: () => (draining ??= drain()),
  });
}
