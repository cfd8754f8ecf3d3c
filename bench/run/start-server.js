import { spawn } from "node:child_process";
import { once } from "node:events";
import { atExit } from "./clean-up.js";

const startLimitMs = 60_000;
const stopLimitMs = 15_000;
const keptLogLength = 4000;

/** Starts a contestant on a database, and waits until it prints its loopback address. */
export async function startServer(runtime, contestant, database, nodeFlags = []) {
  const child = spawn(runtime.node, [...nodeFlags, ...contestant.command(database)], {
    env: { ...process.env, ...runtime.env, NODE_ENV: "production", GRAPHILE_ENV: "production" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "exit");
  let log = "";
  child.stderr.on("data", (chunk) => (log = (log + chunk).slice(-keptLogLength)));

  const killAfter = (milliseconds) => setTimeout(() => child.kill("SIGKILL"), milliseconds);
  async function stop() {
    const timer = killAfter(stopLimitMs);
    child.kill("SIGTERM");
    await exited.finally(() => clearTimeout(timer));
  }
  atExit(stop);

  const timer = killAfter(startLimitMs);
  const port = await Promise.race([portOf(child.stdout), exited.then(() => undefined)]);
  clearTimeout(timer);
  if (!port) throw new Error(`${contestant.title} did not start on ${database.engine}:\n${log}`);
  return { contestant, database, port, pid: child.pid, stop, log: () => log };
}

function portOf(output) {
  let text = "";
  return new Promise((resolve) => {
    output.on("data", (chunk) => {
      text = (text + chunk).slice(-keptLogLength);
      const port = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(text)?.[1];
      if (port) resolve(Number(port));
    });
  });
}
