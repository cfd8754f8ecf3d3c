const name = "rowgate_request_duration_seconds";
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
    let text = `# HELP ${name} Time from a request's headers to the end of its response.\n# TYPE ${name} histogram\n`;
    for (const [route, statuses] of this.#routes) {
      for (const [status, { counts, seconds }] of statuses) {
        const labels = `route="${route}",status="${status}"`;
        let total = 0;
        for (const [bucket, bound] of bounds.entries()) {
          total += counts[bucket] ?? 0;
          text += `${name}_bucket{${labels},le="${bound === Infinity ? "+Inf" : bound}"} ${total}\n`;
        }
        text += `${name}_sum{${labels}} ${seconds}\n${name}_count{${labels}} ${total}\n`;
      }
    }
    return text;
  }
}
