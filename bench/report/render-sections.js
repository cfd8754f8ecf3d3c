import { format } from "prettier";
import { describeRun } from "./describe-run.js";
import { peerWins } from "./peer-wins.js";
import { rateTable } from "./rate-table.js";
import { targetTable } from "./target-table.js";

/** The report as aligned Markdown, by the name of its marker in docs/performance.md. */
export async function renderSections(run) {
  const sections = {
    run: describeRun(run),
    rates: rateTable(run, ["main", "rule", "large"]),
    new: rateTable(run, ["new"]),
    targets: targetTable(run),
    wins: peerWins(run),
  };
  for (const name of Object.keys(sections))
    sections[name] = await format(sections[name], { parser: "markdown" });
  return sections;
}
