import { readTraffic } from "./read-traffic.js";
import { writeTraffic } from "./write-traffic.js";

/** For each workload in `cases`, the requests in the server's own dialect. */
export async function createTraffic(server, cases) {
  const traffic = {};
  for (const [workload, list] of Object.entries(cases)) {
    const create = workload === "write" ? writeTraffic : readTraffic;
    traffic[workload] = await create(server, server.contestant.operations[workload], list);
  }
  return traffic;
}
