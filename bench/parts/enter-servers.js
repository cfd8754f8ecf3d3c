import { resolve } from "node:path";
import { contestants } from "../contestants/contestants.js";
import { checkRuleApplies, rowgateWithRule } from "../contestants/rowgate-with-rule.js";
import { rowgate } from "../contestants/rowgate.js";
import { chinookTables } from "../data/chinook-tables.js";
import { readCases } from "../data/read-cases.js";
import { createTraffic } from "../load/create-traffic.js";
import { largeScale } from "../run/settings.js";
import { startServer } from "../run/start-server.js";

/** Starts every server that the chosen parts need on one engine, each with its data and its traffic. */
export async function enterServers(runtime, { engine, create }, options) {
  const chosen = contestants.filter(
    ({ name, engines }) => options.contestants.includes(name) && engines.includes(engine),
  );
  const wants = (part) => options.parts.includes(part);
  const servers = [];

  async function enter(part, contestant, { database, cases }) {
    const profile = `${engine}-${part}.cpuprofile`;
    const nodeFlags =
      options.cpuProf && contestant.name === rowgate.name
        ? ["--cpu-prof", `--cpu-prof-dir=${resolve(options.cpuProf)}`, `--cpu-prof-name=${profile}`]
        : [];
    const server = await startServer(runtime, contestant, database, nodeFlags);
    if (part === "rule") await checkRuleApplies(server);
    servers.push({ ...server, part, traffic: await createTraffic(server, cases) });
  }

  async function generate(scale, workloads) {
    console.error(`${engine}: generating Chinook's shape at ${scale} times its size`);
    const database = await create(chinookTables(scale));
    return { database, cases: await readCases(database, workloads) };
  }

  if (options.parts.every((part) => part === "ready")) return servers;
  const usual = await generate(1, options.workloads);
  // Next to each other in a round, as these three are compared.
  if (chosen.includes(rowgate)) {
    const scaled = options.workloads.filter((workload) => ["point", "page"].includes(workload));
    if (wants("large") && scaled.length > 0)
      await enter("large", rowgate, await generate(largeScale, scaled));
    await enter("main", rowgate, usual);
    if (wants("rule")) await enter("rule", rowgateWithRule, usual);
  }
  for (const contestant of chosen.filter((each) => each !== rowgate)) {
    if (wants("main") || (wants("new") && contestant.peerPackage)) await enter("main", contestant, usual);
  }
  return servers;
}
