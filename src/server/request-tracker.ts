import type { Logger } from "./create-logger.js";
import type { Exchange } from "./exchange.js";
import type { Metrics } from "./metrics.js";

/** The status that proxies record for a client that left before its answer. */
const clientLeft = 499;

/** Tracks each request until it ends: for the metrics, the log, and a shutdown that waits for running requests. */
export class RequestTracker {
  readonly #logger: Logger;
  readonly #metrics: Metrics;
  readonly #logsRequests: boolean;
  #running = 0;
  #whenIdle: (() => void)[] = [];

  constructor(logger: Logger, metrics: Metrics) {
    this.#logger = logger;
    this.#metrics = metrics;
    this.#logsRequests = logger.isLevelEnabled("debug");
    metrics.addGauge("rowgate_requests_running", "Requests that are being answered.", () => this.#running);
  }

  track(exchange: Exchange, route: string): void {
    const { request, response } = exchange;
    if (response.closed) return;
    const started = performance.now();
    this.#running++;
    if (this.#logsRequests) response.setHeader("x-request-id", exchange.requestId);
    // A pipelined response has no socket until its turn, and never closes if the client leaves first.
    const queued = response.socket === null;
    let ended = false;
    const end = (): void => {
      if (ended) return;
      ended = true;
      if (queued) request.socket.off("close", end);
      this.#record(exchange, route, performance.now() - started);
      if (--this.#running === 0) while (this.#whenIdle.length > 0) this.#whenIdle.pop()?.();
    };
    response.on("close", end);
    if (queued) request.socket.setMaxListeners(0).on("close", end);
  }

  idle(): Promise<void> {
    return this.#running === 0 ? Promise.resolve() : new Promise((resolve) => this.#whenIdle.push(resolve));
  }

  #record(exchange: Exchange, route: string, elapsed: number): void {
    const { request, response } = exchange;
    const status = response.headersSent ? response.statusCode : clientLeft;
    this.#metrics.requests.observe(route, status, elapsed / 1000);
    if (!this.#logsRequests) return;
    const ms = Math.round(elapsed * 10) / 10;
    this.#logger.debug(
      { requestId: exchange.requestId, method: request.method, route, status, ms },
      "Answered",
    );
  }
}
