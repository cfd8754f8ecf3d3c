import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

const folder = join(import.meta.dirname, "../../node_modules/.cache/node-22");

function fetchNode() {
  const node = join(folder, "bin", "node");
  if (existsSync(node)) return node;
  const create = ["create", "--yes", "--quiet", "--prefix", folder];
  const { status, error } = spawnSync(
    "micromamba",
    [...create, "--override-channels", "--channel", "conda-forge", "nodejs=22"],
    { stdio: ["ignore", process.stderr, process.stderr] },
  );
  if (error) throw new Error("This needs Node 22. Run it on Node 22, or install micromamba to fetch that.");
  if (status !== 0) throw new Error("micromamba could not install Node 22.");
  return node;
}

/** The running Node if it is 22 or later, or else conda-forge's. With `buildEnv`, npm compiles addons for it. */
export function findNode22() {
  const isRunning = Number.parseInt(process.versions.node) >= 22;
  const node = isRunning ? process.execPath : fetchNode();
  return {
    node,
    version: execFileSync(node, ["--version"], { encoding: "utf8" }).trim(),
    buildEnv: {
      PATH: dirname(node) + delimiter + process.env.PATH,
      ...(!isRunning && { npm_config_nodedir: folder }),
    },
  };
}

/** The environment in which Rowgate, and its child processes, load this folder's build of better-sqlite3. */
export function sqliteBuildEnv(driverFolder) {
  return {
    NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "use-sqlite-build.cjs"))}`,
    SQLITE_DRIVER_FOLDER: driverFolder,
  };
}
