import { fork, type ChildProcess, type ForkOptions } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const options: ForkOptions = {
  // Not the parent's flags, which may open a debugger's port or run another script.
  execArgv: [],
  serialization: "advanced",
  // Nothing is written to the child's input. It closes when this process ends, however that happens.
  stdio: ["pipe", "ignore", "inherit", "ipc"],
};

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export function startChild(): ChildProcess {
  if (!import.meta.url.endsWith(".ts")) return fork(beside("child-main.js"), options);
  // When Rowgate runs from its sources, as in its tests, the child needs a loader too.
  const load = "require(process.argv[1]).createJiti(process.argv[2])(process.argv[2])";
  const jiti = createRequire(import.meta.url).resolve("jiti");
  return fork(jiti, [beside("child-main.ts")], { ...options, execArgv: ["--eval", load] });
}
