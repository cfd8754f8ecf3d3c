import { Command } from "commander";
import { rowgate } from "./contestants/rowgate.js";
import { chinookTables } from "./data/chinook-tables.js";
import { openEngine } from "./data/open-engine.js";
import { readCases } from "./data/read-cases.js";
import { createTraffic } from "./load/create-traffic.js";
import { runLoad } from "./load/run-load.js";
import { median, whole } from "./report/figures.js";
import { markdownTable } from "./report/markdown-table.js";
import { runAndCleanUp } from "./run/clean-up.js";
import { listFlag, numberFlag } from "./run/flags.js";
import { residentMegabytes } from "./run/resident-megabytes.js";
import { engineTitles, workloadNames } from "./run/settings.js";
import { startServer } from "./run/start-server.js";

const periods = 5;
const samplesInPeriod = 60;
const allowedGrowth = 0.1;
const shownErrors = 5;

const options = new Command("npm run soak --")
  .description("Holds Rowgate under mixed reads and writes, counting errors and sampling its memory.")
  .addOption(listFlag("--engines", "the databases", Object.keys(engineTitles)))
  .addOption(numberFlag("--seconds", "the time on each engine", { usual: 300, least: 1, most: 3600 }))
  .addOption(numberFlag("--connections", "open at once", { usual: 256, least: 1, most: 1000, whole: true }))
  .parse()
  .opts();

/** Of 20 requests, 11 are points, 4 writes, 2 pages, 2 nested and 1 a document never seen before. */
function mixOf({ point, page, nested, write }) {
  const half = [point, write, point, page, point, write, point, nested, point].map(({ next }) => next);
  const turns = [...half, point.next, ...half, point.nextNew];
  let count = 0;
  return () => turns[count++ % turns.length]();
}

async function soak(engine) {
  const database = await (await openEngine(engine)).create(chinookTables(1));
  const server = await startServer({ node: process.execPath }, rowgate, database);
  const traffic = await createTraffic(server, await readCases(database, workloadNames));
  let errors = 0;
  const onError = (error) => ++errors <= shownErrors && console.error(error.message);

  console.error(`${engine}: ${options.connections} connections for ${options.seconds} s`);
  const samples = Array.from({ length: periods }, () => []);
  const periodMs = (options.seconds * 1000) / periods;
  const started = performance.now();
  const sampler = setInterval(() => {
    samples[Math.floor((performance.now() - started) / periodMs)]?.push(residentMegabytes(server.pid));
  }, periodMs / samplesInPeriod);
  const { answers, p99 } = await runLoad(server.port, mixOf(traffic), { ...options, onError });
  clearInterval(sampler);
  await traffic.write.checkStored().catch(onError);
  await server.stop();
  if (errors > 0) console.error(`Rowgate's log:\n${server.log()}`);

  const medians = samples.map(median);
  // The first period is left out: heaps and caches are still filling.
  const grows = medians.at(-1) > medians[1] * (1 + allowedGrowth);
  const isMet = errors === 0 && !grows;
  const memory = [medians.map(whole).join(", "), whole(Math.max(...samples.flat()))];
  const figures = [...[answers, errors, p99].map(whole), ...memory];
  return { isMet, row: [engineTitles[engine], ...figures, isMet ? "met" : "missed"] };
}

await runAndCleanUp(async () => {
  const results = [];
  for (const engine of options.engines) results.push(await soak(engine));
  const head = ["Engine", "Answers", "Errors", "p99 ms", "Median MB in each fifth", "Peak MB", "Target"];
  const rows = results.map(({ row }) => row);
  console.log(`Node ${process.version}\n\n${markdownTable(head, rows)}`);
  return results.every(({ isMet }) => isMet) ? 0 : 1;
});
