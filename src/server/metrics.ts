import type { Registry } from "prom-client";
import type { ErrorCode } from "../errors/rowgate-error.js";

interface GaugeDefinition {
  readonly help: string;
  readonly read: () => number;
}

type Render = () => Promise<string>;

let share: ((renderOwn: Render) => Render) | undefined;

/** For a cluster's worker. `join` is given the renderer of this process's metrics, and returns that of them all. */
export function shareMetrics(join: (renderOwn: Render) => Render): void {
  share = join;
}

/** Keeps plain counters, so that a request costs only a few additions. prom-client is loaded at the first scrape. */
export class Metrics {
  readonly requests: RequestDurations = new RequestDurations();
  readonly #errors = new Map<ErrorCode, number>();
  readonly #gauges = new Map<string, GaugeDefinition>();
  #directAnswers = 0;
  #registry: Promise<Registry> | undefined;

  /** In Prometheus's text format. */
  readonly render: Render = share?.(() => this.#renderOwn()) ?? (() => this.#renderOwn());

  countError(code: ErrorCode): void {
    this.#errors.set(code, (this.#errors.get(code) ?? 0) + 1);
  }

  countDirectAnswer(): void {
    this.#directAnswers++;
  }

  /** `read` is called at each scrape. */
  addGauge(name: string, help: string, read: () => number): void {
    this.#gauges.set(name, { help, read });
  }

  async #renderOwn(): Promise<string> {
    const { Counter, Gauge, Registry } = await import("prom-client");
    const own = new Registry();
    const registers = [own];
    const help = "Errors sent to clients, by code.";
    const errors = new Counter({ name: "rowgate_errors_total", help, labelNames: ["code"], registers });
    for (const [code, count] of this.#errors) errors.inc({ code }, count);
    for (const [name, gauge] of this.#gauges)
      new Gauge({ name, help: gauge.help, registers }).set(gauge.read());
    new Counter({
      name: "rowgate_direct_answers_total",
      help: "Requests that the direct lane has answered.",
      registers,
    }).inc(this.#directAnswers);
    const processMetrics = await (this.#registry ??= watchProcess());
    return [this.requests.render(), await own.metrics(), await processMetrics.metrics()].join("\n");
  }
}

async function watchProcess(): Promise<Registry> {
  const { collectDefaultMetrics, Registry } = await import("prom-client");
  const register = new Registry();
  collectDefaultMetrics({ register });
  return register;
}

const histogram = "rowgate_request_duration_seconds";
const bounds = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, Infinity];

interface Series {
  readonly counts: number[];
  seconds: number;
}

/** A Prometheus histogram by route and status. prom-client's builds and hashes its labels at every request. */
export class RequestDurations {
  readonly #routes = new Map<string, Map<number, Series>>();

  observe(route: string, status: number, seconds: number): void {
    let statuses = this.#routes.get(route);
    if (!statuses) this.#routes.set(route, (statuses = new Map<number, Series>()));
    let series = statuses.get(status);
    if (!series) statuses.set(status, (series = { counts: bounds.map(() => 0), seconds: 0 }));
    const bucket = bounds.findIndex((bound) => seconds <= bound);
    series.counts[bucket] = (series.counts[bucket] ?? 0) + 1;
    series.seconds += seconds;
  }

  render(): string {
    let text = `# HELP ${histogram} Time from a request's headers to the end of its response.\n# TYPE ${histogram} histogram\n`;
    for (const [route, statuses] of this.#routes) {
      for (const [status, { counts, seconds }] of statuses) {
        const labels = `route="${route}",status="${status}"`;
        let total = 0;
        for (const [bucket, bound] of bounds.entries()) {
          total += counts[bucket] ?? 0;
          text += `${histogram}_bucket{${labels},le="${bound === Infinity ? "+Inf" : bound}"} ${total}\n`;
        }
        text += `${histogram}_sum{${labels}} ${seconds}\n${histogram}_count{${labels}} ${total}\n`;
      }
    }
    return text;
  }
}
