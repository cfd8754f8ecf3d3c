import { contestants } from "../contestants/contestants.js";
import { engineTitles, largeScale } from "../run/settings.js";
import { capitalised, peakMegabytes, select, summarise, whole } from "./figures.js";
import { markdownTable } from "./markdown-table.js";

const suffixes = { main: "", rule: ", token and rule", large: `, ${largeScale}× the data`, new: "" };

function cell(summary) {
  if (!summary) return "";
  const { rate, least, most, p99 } = summary;
  return `${whole(rate)} ±${whole((50 * (most - least)) / rate)}% (${p99.toFixed(1)} ms)`;
}

/** Requests a second, spread and p99 for each server in these parts. */
export function rateTable(run, parts) {
  const workloads = run.options.workloads.filter((workload) =>
    parts.some((part) => select(run, { part, workload }).length > 0),
  );
  const rows = run.options.engines.flatMap((engine) =>
    contestants.flatMap(({ name: contestant, title }) =>
      parts.flatMap((part) => {
        const results = select(run, { engine, contestant, part });
        if (results.length === 0) return [];
        const cells = workloads.map((workload) =>
          cell(summarise(run, { engine, contestant, part, workload })),
        );
        return [
          [engineTitles[engine], title + suffixes[part], ...cells, whole(Math.floor(peakMegabytes(results)))],
        ];
      }),
    ),
  );
  const server = parts.includes("new") ? "Server, every document new" : "Server";
  return markdownTable(["Engine", server, ...workloads.map(capitalised), "Peak MB"], rows, 2);
}
