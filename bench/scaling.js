import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { rowgate, serveWith } from "./contestants/rowgate.js";
import { chinookTables } from "./data/chinook-tables.js";
import { openEngine } from "./data/open-engine.js";
import { readCases } from "./data/read-cases.js";
import { createTraffic } from "./load/create-traffic.js";
import { runLoad } from "./load/run-load.js";
import { median, whole } from "./report/figures.js";
import { markdownTable } from "./report/markdown-table.js";
import { runAndCleanUp } from "./run/clean-up.js";
import { numberFlag } from "./run/flags.js";
import { startServer } from "./run/start-server.js";

const options = new Command("node bench/scaling.js")
  .description("Compares one process with two workers, and with a replica.")
  .addOption(
    numberFlag("--replica-port", "of a standby of BENCH_DATABASE_URL on this machine", {
      least: 1,
      most: 65_535,
      whole: true,
    }),
  )
  .addOption(numberFlag("--rounds", "for each figure", { usual: 5, least: 1, most: 20, whole: true }))
  .addOption(numberFlag("--seconds", "in a round", { usual: 2, least: 0.1, most: 60 }))
  .parse()
  .opts();

const workloads = {
  "Point, 1 connection": { connections: 1, turns: ["point"] },
  Point: { connections: 16, turns: ["point"] },
  "9 points to 1 write": { connections: 16, turns: [...Array(9).fill("point"), "write"] },
  Nested: { connections: 16, turns: ["nested"] },
};

async function startServers(database) {
  const start = (title, command, env) =>
    startServer({ node: process.execPath, env }, { ...rowgate, title, command }, database);
  const servers = [
    await start("One process", rowgate.command),
    await start("Two workers", (given) => [...rowgate.command(given), "--workers", "2"]),
  ];
  if (!options.replicaPort) return servers;
  const url = Object.assign(new URL(database.url), { port: options.replicaPort }).href;
  const server = await start("One process, one replica", serveWith("rowgate-replica.config.js"), {
    REPLICA_DATABASE_URL: url,
  });
  for (let tries = 0; !server.log().includes("is in use"); tries++) {
    if (tries === 100) throw new Error(`The replica is not in use:\n${server.log()}`);
    await sleep(100);
  }
  return [...servers, server];
}

await runAndCleanUp(async () => {
  const database = await (await openEngine("postgres")).create(chinookTables(1));
  // A replica gets an asynchronous commit too late to take reads during writes.
  await database.rows(
    `alter database ${new URL(database.url).pathname.slice(1)} set synchronous_commit = on`,
  );
  const servers = await startServers(database);
  const cases = await readCases(database, ["point", "nested", "write"]);
  const traffics = await Promise.all(servers.map((server) => createTraffic(server, cases)));
  const rows = servers.map(({ contestant }) => [contestant.title]);
  for (const { connections, turns } of Object.values(workloads)) {
    const rates = servers.map(() => []);
    // Round 0 warms up.
    for (let round = 0; round <= options.rounds; round++) {
      for (const [index, server] of servers.entries()) {
        let count = 0;
        const next = () => traffics[index][turns[count++ % turns.length]].next();
        const { rate } = await runLoad(server.port, next, { connections, seconds: options.seconds });
        if (round > 0) rates[index].push(rate);
      }
    }
    for (const [index, row] of rows.entries()) row.push(whole(median(rates[index])));
  }
  console.log(markdownTable(["Requests a second", ...Object.keys(workloads)], rows));
  for (const server of servers) if (server.log().includes("passed over")) console.error(server.log());
});
