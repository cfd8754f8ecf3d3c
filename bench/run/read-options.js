import { Command, Option } from "commander";
import { contestants } from "../contestants/contestants.js";
import { listFlag, numberFlag } from "./flags.js";
import { engineTitles, workloadNames } from "./settings.js";

const contestantNames = contestants.map(({ name }) => name);

export function readOptions() {
  return new Command("npm run bench --")
    .description("Measures Rowgate beside its peers. docs/performance.md gives the method.")
    .addOption(listFlag("--engines", "the databases", Object.keys(engineTitles)))
    .addOption(listFlag("--contestants", "the servers", contestantNames))
    .addOption(listFlag("--workloads", "the requests", workloadNames))
    .addOption(listFlag("--parts", "the measurements", ["main", "rule", "large", "new", "ready"]))
    .addOption(
      numberFlag("--warm-up", "seconds of warm-up for each server", { usual: 20, least: 0, most: 120 }),
    )
    .addOption(numberFlag("--seconds", "the length of a round", { usual: 2.25, least: 0.1, most: 60 }))
    .addOption(
      numberFlag("--rounds", "rounds for each figure", { usual: 3, least: 1, most: 25, whole: true }),
    )
    .addOption(numberFlag("--connections", "open at once", { usual: 16, least: 1, most: 256, whole: true }))
    .option("--cpu-prof <folder>", "write a CPU profile of each Rowgate server there")
    .option("--json <file>", "also save every round's figures there")
    .addOption(
      new Option("--write", "put the results of a whole run into docs/performance.md").conflicts([
        "engines",
        "contestants",
        "workloads",
        "parts",
        "cpuProf",
      ]),
    )
    .parse()
    .opts();
}
