import { contestants } from "../contestants/contestants.js";
import { engineTitles } from "../run/settings.js";
import { capitalised, summarise, whole } from "./figures.js";

const margin = 20;
const labelWidth = 115;
const panelWidth = 180;
const longestBar = 120;
const rowHeight = 24;

// It has its own background, as a page's theme may differ from the system's, which is all an image sees.
const style = `
  text { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .strong { font-weight: 600 }
  .paper { fill: #fff }
  .rowgate { fill: #0b6bcb }
  .peer { fill: #8b96a3 }
  .floor { fill: none; stroke: #8b96a3 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .paper { fill: #0d1117 }
    .rowgate { fill: #4ea1f7 }
  }
`;

const text = (x, y, content, isStrong) =>
  `<text x="${x}" y="${y}"${isStrong ? ' class="strong"' : ""}>${content}</text>`;

function panel(run, { engine, workload, entrants, left, top }) {
  const rates = entrants.map(
    ({ name }) => summarise(run, { engine, workload, part: "main", contestant: name }).rate,
  );
  const bars = entrants.flatMap(({ name, peerPackage }, index) => {
    const y = top + (index + 1) * rowHeight;
    const width = Math.max(1, Math.round((longestBar * rates[index]) / Math.max(...rates)));
    return [
      `<rect class="${peerPackage ? "peer" : name}" x="${left}" y="${y - 13}" width="${width}" height="16" rx="2"/>`,
      text(left + width + 6, y, whole(rates[index]), name === "rowgate"),
    ];
  });
  return [text(left, top, capitalised(workload), true), ...bars];
}

/** A panel of bars for each engine and workload. */
export function drawChart(run) {
  const { engines, workloads } = run.options;
  const caption =
    "Requests a second; longer is better. Each panel has its own scale. The floor runs no GraphQL.";
  const shapes = [text(margin, margin + 10, caption)];
  let top = margin + 2 * rowHeight;
  for (const engine of engines) {
    const entrants = contestants.filter((contestant) => contestant.engines.includes(engine));
    shapes.push(
      text(margin, top, engineTitles[engine], true),
      ...entrants.map(({ title }, index) => text(margin, top + (index + 1) * rowHeight, title)),
      ...workloads.flatMap((workload, index) =>
        panel(run, { engine, workload, entrants, top, left: margin + labelWidth + index * panelWidth }),
      ),
    );
    top += (entrants.length + 2) * rowHeight;
  }
  const width = 2 * margin + labelWidth + workloads.length * panelWidth;
  const height = top - rowHeight;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>Requests a second for each server and workload</title>",
    `<style>${style}</style>`,
    `<rect class="paper" width="${width}" height="${height}" rx="8"/>`,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}
