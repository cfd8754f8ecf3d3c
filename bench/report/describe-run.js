import { availableParallelism, cpus, totalmem, type } from "node:os";
import { contestants } from "../contestants/contestants.js";
import { versionOf } from "../run/install-peers.js";
import { engineTitles } from "../run/settings.js";
import { whole } from "./figures.js";
import { markdownTable } from "./markdown-table.js";

export function describeRun({ options, node, versions, rates }) {
  const { rounds, seconds, warmUp, connections } = options;
  const memory = `${whole(totalmem() / 2 ** 30)} GiB`;
  const engines = Object.entries(versions).map(([engine, version]) => `${engineTitles[engine]} ${version}`);
  const peers = contestants
    .filter(({ name, peerPackage }) => peerPackage && options.contestants.includes(name))
    .map(({ peerPackage }) => `${peerPackage.replace(/-\d+$/, "")} ${versionOf(peerPackage)}`);
  const busiest = Math.max(
    0,
    ...rates.flatMap((result) => result.rounds.map((round) => round.generatorLoad)),
  );
  return markdownTable(
    ["Run", new Date().toISOString().slice(0, 10)],
    [
      ["Machine", `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${memory}, ${type()}`],
      ["Versions", [`Node ${node.slice(1)}`, ...engines, ...peers].join(", ")],
      ...(rates.length === 0
        ? []
        : [
            ["Load", `${connections} connections, ${warmUp} s of warm-up, ${rounds} × ${seconds} s`],
            ["Load generator", `At most ${whole(busiest * 100)}% of one core`],
          ]),
    ],
    2,
  );
}
