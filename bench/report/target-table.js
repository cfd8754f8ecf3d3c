import { engineTitles, largeScale, manyTables } from "../run/settings.js";
import { bestPeer, median, peakMegabytes, select, summarise } from "./figures.js";
import { markdownTable } from "./markdown-table.js";

const leads = {
  postgres: { point: 2, page: 2.5, nested: 3, write: 2 },
  sqlite: { point: 4, page: 3, nested: 4, write: 3 },
};
const memoryLimit = 150;

// Each figure is rounded away from its target, so that a miss never reads as the target itself.
const times = (ratio) => `${(Math.floor(ratio * 100) / 100).toFixed(2)}×`;
const percent = (ratio) => `${Math.floor(ratio * 100)}%`;
const verdict = (isMet, text) => `${isMet ? "met" : "**missed**"}: ${text}`;

function ratioTargets(run, engine, workload) {
  const of = (part, contestant = "rowgate") => summarise(run, { engine, workload, part, contestant });
  const peer = (part) => bestPeer(run, { engine, workload, part });
  const atLeast = (least, show, own, other) =>
    own &&
    other &&
    verdict(own.rate / other.rate >= least, `${show(own.rate / other.rate)} (${show(least)})`);
  return {
    "Against the best peer": atLeast(leads[engine][workload], times, of("main"), peer("main")),
    "Share of the floor": atLeast(0.7, percent, of("main"), of("main", "floor")),
    "Against the best peer, every document new": atLeast(1, times, of("new"), peer("new")),
    "Rate kept with a token and a rule": atLeast(0.75, percent, of("rule"), of("main")),
    [`Rate kept with ${largeScale}× the data`]: atLeast(0.7, percent, of("large"), of("main")),
  };
}

function targetsOf(run, engine) {
  const byWorkload = run.options.workloads.map((name) => [name, ratioTargets(run, engine, name)]);
  const targets = Object.keys(byWorkload[0][1]).flatMap((title) =>
    byWorkload.map(([workload, cells]) => [`${title}: ${workload}`, cells[title]]),
  );

  const results = select(run, { engine, contestant: "rowgate" });
  const peak = peakMegabytes(results);
  const memory = verdict(peak < memoryLimit, `${Math.floor(peak)} MB (${memoryLimit} MB)`);
  targets.push(["Peak memory in any part", Number.isFinite(peak) && memory]);

  for (const { tables, seconds } of run.starts.filter((start) => start.engine === engine)) {
    const limit = tables === manyTables ? 5 : 1;
    const taken = Math.ceil(median(seconds) * 100) / 100;
    targets.push([
      `Ready on ${tables} tables`,
      verdict(taken <= limit, `${taken.toFixed(2)} s (${limit} s)`),
    ]);
  }
  return new Map(targets);
}

/** Each target that the run measured, with its bound in brackets. */
export function targetTable(run) {
  const { engines } = run.options;
  const columns = engines.map((engine) => targetsOf(run, engine));
  const rows = [...columns[0].keys()]
    .filter((title) => columns.some((column) => column.get(title)))
    .map((title) => [title, ...columns.map((column) => column.get(title) || "")]);
  return markdownTable(["Measure (target)", ...engines.map((engine) => engineTitles[engine])], rows, 3);
}
