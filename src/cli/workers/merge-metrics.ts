/** Joins workers' metrics, by worker number, into one Prometheus text in which every sample names its worker. */
export function mergeMetrics(texts: ReadonlyMap<number, string>): string {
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
