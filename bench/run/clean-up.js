import { constants } from "node:os";

const steps = [];
let leaving;

/** Registers a step for the end of the run. The latest runs first. */
export function atExit(step) {
  steps.push(step);
}

function leave(status) {
  leaving ??= (async () => {
    while (steps.length > 0) await Promise.resolve().then(steps.pop()).catch(console.error);
    process.exit(status);
  })();
  return leaving;
}

/** Removes the hooks of any library that would end the process before the steps have run. */
export function takeOverExit() {
  process.removeAllListeners("exit");
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.removeAllListeners(signal);
    process.on(signal, () => leave(128 + constants.signals[signal]));
  }
}

/** Runs a script, which may return its exit status, and cleans up however it ends. */
export async function runAndCleanUp(script) {
  takeOverExit();
  try {
    await leave((await script()) ?? 0);
  } catch (error) {
    if (!leaving) console.error(error);
    await leave(1);
  }
}
