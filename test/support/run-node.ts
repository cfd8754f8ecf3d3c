import { execFile } from "node:child_process";
import { resolve } from "node:path";

export const jiti = resolve("node_modules/jiti/lib/jiti-cli.mjs");

/** What a program prints. If it fails, the error holds all that it said. */
export function runNode(args: readonly string[], cwd?: string): Promise<string> {
  return new Promise((succeed, fail) => {
    execFile(process.execPath, args, { cwd }, (error, stdout) => {
      if (error) fail(new Error(error.message + stdout));
      else succeed(stdout);
    });
  });
}
