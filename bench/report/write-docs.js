import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { drawChart } from "./draw-chart.js";

const chart = "![Requests a second for each server and workload, as in the table](images/performance.svg)\n";

/** Replaces what lies between each `<!-- bench:NAME -->` and the next `<!-- /bench -->`, and draws the chart. */
export function writeDocs(run, sections, docs = new URL("../../docs/", import.meta.url)) {
  const page = new URL("performance.md", docs);
  let text = readFileSync(page, "utf8");
  for (const [name, section] of Object.entries({ ...sections, chart })) {
    const marked = new RegExp(`(<!-- bench:${name} -->).*?(<!-- /bench -->)`, "s");
    if (!marked.test(text)) throw new Error(`docs/performance.md has no <!-- bench:${name} --> marker.`);
    text = text.replace(marked, (_, start, end) => `${start}\n\n${section}\n${end}`);
  }
  mkdirSync(new URL("images", docs), { recursive: true });
  writeFileSync(new URL("images/performance.svg", docs), drawChart(run));
  writeFileSync(page, text);
}
