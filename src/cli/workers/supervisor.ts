import { setTimeout as delay } from "node:timers/promises";
import type { Logger } from "../../server/create-logger.js";
import { ReportedFailure } from "../report-failure.js";
import { Worker } from "./worker.js";

/** A worker that served for less than this counts towards a crash loop. */
const steadyAfterMs = 10_000;
const shortestPauseMs = 250;
const longestPauseMs = 8000;

/** Keeps a number of workers running. Each has a number, which its replacement takes over. */
export class Supervisor {
  readonly #workers = new Map<number, Worker>();
  readonly #stopping = new AbortController();
  #replaced = 0;

  constructor(
    private readonly environment: Readonly<Record<string, string>>,
    private readonly logger: Logger,
  ) {}

  /** Resolves to the URL once all listen. If one cannot start, its message is thrown. */
  async start(count: number): Promise<string | undefined> {
    const workers = Array.from({ length: count }, (_, index) => this.#fork(index + 1));
    const [url] = await Promise.all(
      workers.map(async (worker) => {
        const address = await worker.ready;
        if (address !== undefined) return address;
        throw new ReportedFailure((await worker.ended) ?? "A worker ended before it was ready.");
      }),
    );
    for (const [number, worker] of this.#workers) void this.#keepRunning(number, worker);
    return url;
  }

  /** A worker that is starting may have read the old schema, so it is told once it is ready. */
  reload(): void {
    for (const worker of this.#workers.values()) {
      void worker.ready.then(() => {
        worker.signal("SIGHUP");
      });
    }
  }

  /** Lets every worker finish its requests. It throws if one failed to, or had to be killed after `withinMs`. */
  async stop(withinMs: number): Promise<void> {
    this.#stopping.abort();
    const workers = [...this.#workers.values()];
    const serving = workers.filter((worker) => worker.serving);
    for (const worker of workers) worker.signal("SIGTERM");
    const giveUp = setTimeout(() => {
      for (const worker of workers) worker.signal("SIGKILL");
    }, withinMs);
    await Promise.all(workers.map(({ ended }) => ended));
    clearTimeout(giveUp);
    for (const { ended } of serving) {
      const fault = await ended;
      if (fault !== undefined) throw new ReportedFailure(`Not every worker stopped in good order. ${fault}`);
    }
  }

  #fork(number: number): Worker {
    const worker = new Worker(this.environment, () => this.#gatherMetrics());
    this.#workers.set(number, worker);
    return worker;
  }

  async #keepRunning(number: number, first: Worker): Promise<void> {
    const { signal } = this.#stopping;
    for (let worker = first, pauseMs = 0; ; worker = this.#fork(number)) {
      await worker.ready;
      const readyAt = performance.now();
      const fault = await worker.ended;
      if (signal.aborted) return;
      if (performance.now() - readyAt > steadyAfterMs) pauseMs = 0;
      const when = pauseMs === 0 ? "now" : `in ${pauseMs / 1000} s`;
      const message = `${fault ?? "A worker was stopped."} Another starts ${when}.`;
      this.logger[fault === undefined ? "info" : "error"]({ worker: number, workerPid: worker.pid }, message);
      if (!(await delay(pauseMs, true, { signal }).catch(() => false))) return;
      pauseMs = Math.min(Math.max(2 * pauseMs, shortestPauseMs), longestPauseMs);
      this.#replaced++;
    }
  }

  async #gatherMetrics(): Promise<string> {
    const serving = [...this.#workers].filter(([, worker]) => worker.serving);
    const texts = await Promise.all(
      serving.map(async ([number, worker]) => [number, (await worker.measure()) ?? ""] as const),
    );
    return `${mergeMetrics(new Map(texts))}# HELP rowgate_workers Workers that are serving.
# TYPE rowgate_workers gauge
rowgate_workers ${serving.length}
# HELP rowgate_workers_replaced_total Workers that were started in place of another.
# TYPE rowgate_workers_replaced_total counter
rowgate_workers_replaced_total ${this.#replaced}
`;
  }
}

/** Joins workers' metrics, by worker number, into one Prometheus text in which every sample names its worker. */
function mergeMetrics(texts: ReadonlyMap<number, string>): string {
  // The format wants all the samples of a metric together, under one heading.
  const families = new Map<string, Set<string>>();
  for (const [worker, text] of texts) {
    let lines = new Set<string>();
    for (const line of text.split("\n")) {
      const family = /^# HELP (\S+)/.exec(line)?.[1];
      if (family !== undefined) families.set(family, (lines = families.get(family) ?? new Set()));
      if (line !== "") lines.add(line.startsWith("#") ? line : withLabel(line, `worker="${worker}"`));
    }
  }
  return [...families.values()].map((lines) => `${[...lines].join("\n")}\n`).join("");
}

function withLabel(sample: string, label: string): string {
  return sample.replace(/[{ ]/, (found) => (found === "{" ? `{${label},` : `{${label}} `));
}
