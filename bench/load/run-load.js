import { createHistogram } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { Connection } from "./connection.js";

const pauseAfterErrorMs = 100;

/**
 * Keeps each connection busy with `next()`, which gives a `request` and a `check` of its response.
 * Answers during `leadIn` are checked and not counted. Without `onError`, the first failure ends the load.
 */
export async function runLoad(port, next, { connections, seconds, leadIn = 0, onError }) {
  const latencies = createHistogram();
  const start = performance.now() + leadIn * 1000;
  const end = start + seconds * 1000;
  let failure;

  async function keepBusy() {
    let connection = new Connection(port);
    while (!failure && performance.now() < end) {
      try {
        const { request, check } = next();
        const sent = performance.now();
        const response = await connection.send(request);
        const answered = performance.now();
        check(response);
        if (answered >= start && answered < end) latencies.record(Math.ceil((answered - sent) * 1000));
      } catch (error) {
        if (!onError) {
          failure ??= error;
          break;
        }
        onError(error);
        connection.close();
        await sleep(pauseAfterErrorMs);
        connection = new Connection(port);
      }
    }
    connection.close();
  }

  const before = process.cpuUsage();
  await Promise.all(Array.from({ length: connections }, keepBusy));
  if (failure) throw failure;
  const { user, system } = process.cpuUsage(before);
  return {
    answers: latencies.count,
    rate: latencies.count / seconds,
    p99: latencies.percentile(99) / 1000,
    generatorLoad: (user + system) / 1e6 / (leadIn + seconds),
  };
}
