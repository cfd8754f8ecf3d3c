import { floor } from "../contestants/floor.js";
import { runLoad } from "../load/run-load.js";
import { residentMegabytes } from "../run/resident-megabytes.js";

const warmUpPasses = 2;
const memoryIntervalMs = 250;
const newWorkloads = ["point", "nested"];

async function load({ server, workload, part }, timing) {
  const { next, nextNew, checkStored } = server.traffic[workload];
  let megabytes = 0;
  const sample = () => (megabytes = Math.max(megabytes, residentMegabytes(server.pid)));
  const sampler = setInterval(sample, memoryIntervalMs);
  try {
    const figures = await runLoad(server.port, part === "new" ? nextNew : next, timing);
    await checkStored?.();
    return { ...figures, megabytes: sample() };
  } catch (cause) {
    const { contestant, database } = server;
    const where = `${database.engine}, ${part}, ${workload}`;
    throw new Error(`${contestant.title} failed (${where}). Its log:\n${server.log()}`, { cause });
  } finally {
    clearInterval(sampler);
  }
}

/** Shares each server's warm-up evenly among its workloads. */
async function warmUp(heats, { connections, warmUp: total }) {
  for (const server of new Set(heats.map((heat) => heat.server))) {
    const own = heats.filter((heat) => heat.server === server);
    const seconds = total / warmUpPasses / own.length;
    console.error(`${server.database.engine}: warming up ${server.contestant.title} (${own[0].part})`);
    for (let pass = 0; pass < warmUpPasses; pass++) {
      for (const heat of own) await load(heat, { connections, seconds });
    }
  }
}

async function race(heats, { connections, seconds, rounds }) {
  const results = heats.map(({ server, workload, part }) => ({
    engine: server.database.engine,
    contestant: server.contestant.name,
    part,
    workload,
    rounds: [],
  }));
  const timing = { connections, seconds, leadIn: Math.min(0.25, seconds / 4) };
  for (let round = 1; round <= rounds && heats.length > 0; round++) {
    console.error(`${results[0].engine}: round ${round} of ${rounds}`);
    // Every other round runs backwards, so that no contestant always follows the same one.
    const turns = round % 2 ? [...heats.entries()] : [...heats.entries()].reverse();
    for (const [index, heat] of turns) results[index].rounds.push(await load(heat, timing));
  }
  return results;
}

/** Measures each server on each of its workloads, one at a time, in interleaved rounds. */
export async function measureRates(servers, options) {
  const heats = options.workloads.flatMap((workload) =>
    servers
      .filter(({ traffic }) => workload in traffic)
      .map((server) => ({ server, workload, part: server.part })),
  );
  await warmUp(heats, options);
  const onlyNew = options.parts.every((part) => part === "new" || part === "ready");
  const results = onlyNew ? [] : await race(heats, options);
  if (!options.parts.includes("new")) return results;

  // Last, because these documents push the usual ones out of every cache.
  const newHeats = heats
    .filter(({ server, part }) => part === "main" && server.contestant !== floor)
    .filter(({ workload }) => newWorkloads.includes(workload))
    .map((heat) => ({ ...heat, part: "new" }));
  await warmUp(newHeats, { ...options, warmUp: options.warmUp / 5 });
  return [...results, ...(await race(newHeats, options))];
}
