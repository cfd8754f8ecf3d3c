import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

export const checkout = resolve(import.meta.dirname, "../..");

/** What a program prints. If it fails, the error holds all that it said. */
export function run(cwd, program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: "utf8" });
  if (status === 0) return stdout;
  throw error ?? new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
}
