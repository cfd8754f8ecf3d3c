import type { Registry } from "prom-client";
import type { ErrorCode } from "../errors/rowgate-error.js";
import { RequestDurations } from "./request-durations.js";

interface Reading {
  readonly help: string;
  readonly read: () => number;
}

type Render = () => Promise<string>;

let share: ((renderOwn: Render) => Render) | undefined;

/** For a process that is one of several behind a port. `join` gets its own metrics, and gives what a scrape is sent. */
export function shareMetrics(join: (renderOwn: Render) => Render): void {
  share = join;
}

/** Keeps plain tallies, so that a request pays for a few additions and prom-client loads at the first scrape. */
export class Metrics {
  readonly requests: RequestDurations = new RequestDurations();
  readonly #errors = new Map<ErrorCode, number>();
  readonly #gauges = new Map<string, Reading>();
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
