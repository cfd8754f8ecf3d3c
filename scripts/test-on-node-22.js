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
  "test/edits/",
  "test/providers/",
  "test/reads/values.test.ts",
  "test/surface/stored.test.ts",
  "test/transfer/round-trip.test.ts",
  // Node's JSON, HTTP, streams, files, module loader and processes.
  "test/blobs/http.test.ts",
  "test/changes/websocket.test.ts",
  "test/cli/demo.test.ts",
  "test/cli/workers.test.ts",
  "test/config/",
  "test/formats/",
  "test/server/",
  "test/sources/file.test.ts",
  "test/sources/folder.test.ts",
  "test/transfer/routes.test.ts",
  "test/values/",
];
// Vitest would pass over a name that matches nothing.
const missing = versionDependent.filter((path) => !existsSync(path));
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
const tests = given.length > 0 ? given : versionDependent;
const { status } = spawnSync(runtime.node, ["node_modules/vitest/vitest.mjs", "run", ...tests], {
  env: { ...process.env, PATH: runtime.buildEnv.PATH, ...sqliteBuildEnv(driver), TEST_UNBUNDLED: "1" },
  stdio: "inherit",
});
process.exit(status ?? 1);
