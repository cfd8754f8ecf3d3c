import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");

async function runNode(...args) {
  const [status] = await once(spawn(process.execPath, args, { stdio: "inherit" }), "exit");
  if (status !== 0) process.exit(status ?? 1);
}

// In a clone, `npx rowgate` runs `prepare`, which would take a while and remove a running server's files.
if (process.env.npm_command === "exec" && existsSync("dist/cli/main.js")) process.exit();

// The compiler would leave behind the output of files that are gone.
rmSync("dist", { recursive: true, force: true });
// Checking the types would double the time, and `npm run typecheck` does that.
await Promise.all([runNode(compiler, "--noCheck"), runNode("scripts/build-ui.js")]);
await runNode(compiler, "--noCheck", "-p", "src/ui/tsconfig.form.json");
chmodSync("dist/cli/main.js", 0o755);
