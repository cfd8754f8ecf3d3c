// Runs the tests on the benchmark's Node 22, which comes with a build of better-sqlite3 for it.
import { spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { installPeers } from "../bench/run/install-peers.js";

const { node, version, env } = installPeers();
console.log(`Testing on Node ${version}`);
const { status } = spawnSync(node, ["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)], {
  env: { ...process.env, ...env, PATH: dirname(node) + delimiter + process.env.PATH },
  stdio: "inherit",
});
process.exit(status ?? 1);
