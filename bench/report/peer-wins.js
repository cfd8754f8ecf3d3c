import { contestants } from "../contestants/contestants.js";
import { engineTitles } from "../run/settings.js";
import { bestPeer, peakMegabytes, select, summarise } from "./figures.js";

function fasterPeers(run) {
  return select(run, { contestant: "rowgate" }).flatMap(({ engine, part, workload }) => {
    const peer = bestPeer(run, { engine, part, workload });
    if (!(peer?.rate > summarise(run, { engine, part, workload, contestant: "rowgate" }).rate)) return [];
    const when = part === "new" ? " when every document is new" : "";
    return [`- ${peer.title} is faster on ${engineTitles[engine]}'s ${workload} workload${when}.\n`];
  });
}

function smallerPeers(run, engine) {
  const peakOf = (contestant) => peakMegabytes(select(run, { engine, part: "main", contestant }));
  return contestants
    .filter(({ name, peerPackage }) => peerPackage && peakOf(name) > 0 && peakOf(name) < peakOf("rowgate"))
    .map(({ title }) => `- ${title} takes less memory on ${engineTitles[engine]}.\n`);
}

export function peerWins(run) {
  if (select(run, { contestant: "rowgate" }).length === 0 || !bestPeer(run, {})) return "";
  const wins = [...fasterPeers(run), ...run.options.engines.flatMap((engine) => smallerPeers(run, engine))];
  return wins.join("") || "No peer was faster or smaller in this run.\n";
}
