// Runs on Node 22 the tests whose outcome depends on the version of Node or of PostgreSQL, or else those named.
// With --install, it only fetches that Node and builds better-sqlite3 for it.
import { execSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { findNode22, sqliteBuildEnv } from "../bench/run/node-22.js";

const versionDependent = [
  // PostgreSQL's catalogs, grammar, privileges, errors and text for values.
  "test/access/row-security.test.ts",
  "test/blobs/large-objects.test.ts",
  "test/changes/watch.test.ts",
  "test/edits/batches.test.ts",
  "test/edits/edits.test.ts",
  "test/edits/inheritance.test.ts",
  "test/edits/named-sql.test.ts",
  "test/edits/protected-rows.test.ts",
  "test/edits/rights.test.ts",
  "test/edits/skipped-rows.test.ts",
  "test/providers/postgres/",
  "test/reads/values.test.ts",
  "test/surface/stored.test.ts",
  "test/transfer/round-trip.test.ts",
  // Node's JSON, HTTP, streams, files, module loader and processes.
  "test/blobs/http.test.ts",
  "test/changes/websocket.test.ts",
  "test/cli/demo.test.ts",
  "test/config/",
  "test/formats/",
  "test/providers/sqlite/child.test.ts",
  "test/providers/sqlite/deadlines.test.ts",
  "test/providers/sqlite/file.test.ts",
  "test/server/",
  "test/sources/file.test.ts",
  "test/sources/folder.test.ts",
  "test/transfer/routes.test.ts",
  "test/values/",
];
const systemTests = ["test/system/command/workers.test.ts"];
// Vitest would pass over a name that matches nothing.
const missing = [...versionDependent, ...systemTests].filter((path) => !existsSync(path));
if (missing.length > 0) throw new Error(`These tests are listed, but are gone: ${missing.join(", ")}`);

function buildDriver({ node, version, buildEnv }) {
  const installed = join(import.meta.dirname, "../node_modules/better-sqlite3");
  if (node === process.execPath) return installed;
  const copy = join(installed, "../.cache", `better-sqlite3-node-${version}`);
  if (existsSync(join(copy, "build/Release/better_sqlite3.node"))) return copy;
  rmSync(copy, { recursive: true, force: true });
  cpSync(installed, copy, { recursive: true, filter: (path) => path !== join(installed, "build") });
  // An optimised build takes minutes, which these tests would not win back.
  const env = { ...process.env, ...buildEnv, CFLAGS: "-O0", CXXFLAGS: "-O0" };
  execSync("npm run install", { cwd: copy, env, encoding: "utf8", stdio: "pipe", maxBuffer: Infinity });
  return copy;
}

const runtime = findNode22();
const driver = buildDriver(runtime);
const given = process.argv.slice(2);
if (given.includes("--install")) process.exit();

console.log(`Testing on Node ${runtime.version}`);
function run(...args) {
  const { status } = spawnSync(runtime.node, ["node_modules/vitest/vitest.mjs", "run", ...args], {
    env: { ...process.env, PATH: runtime.buildEnv.PATH, ...sqliteBuildEnv(driver), TEST_UNBUNDLED: "1" },
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}
run(...(given.length > 0 ? given : versionDependent));
if (given.length === 0) run("--config", "test/system/vitest.config.ts", ...systemTests);
