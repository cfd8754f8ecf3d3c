import { writeFileSync } from "node:fs";
import { openEngine } from "./data/open-engine.js";
import { enterServers } from "./parts/enter-servers.js";
import { measureRates } from "./parts/measure-rates.js";
import { measureReady } from "./parts/measure-ready.js";
import { renderSections } from "./report/render-sections.js";
import { writeDocs } from "./report/write-docs.js";
import { runAndCleanUp } from "./run/clean-up.js";
import { installPeers } from "./run/install-peers.js";
import { readOptions } from "./run/read-options.js";

const options = readOptions();

await runAndCleanUp(async () => {
  const runtime = installPeers();
  const run = { options, node: runtime.version, versions: {}, rates: [], starts: [] };
  for (const name of options.engines) {
    const engine = await openEngine(name);
    run.versions[name] = engine.version;
    const servers = await enterServers(runtime, engine, options);
    run.rates.push(...(await measureRates(servers, options)));
    await Promise.all(servers.map((server) => server.stop()));
    if (options.parts.includes("ready") && options.contestants.includes("rowgate")) {
      run.starts.push(...(await measureReady(runtime, engine, options)));
    }
  }
  if (options.json) writeFileSync(options.json, JSON.stringify(run));
  const sections = await renderSections(run);
  console.log(Object.values(sections).filter(Boolean).join("\n"));
  if (options.write) writeDocs(run, sections);
});
