import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findNode22, sqliteBuildEnv } from "./node-22.js";

export const peersFolder = fileURLToPath(new URL("../peers", import.meta.url));
const modules = join(peersFolder, "node_modules");
const rootModules = fileURLToPath(new URL("../../node_modules", import.meta.url));

export function versionOf(name, folder = modules) {
  return JSON.parse(readFileSync(join(folder, name, "package.json"), "utf8")).version;
}

function npm(command, env) {
  execSync(`npm ${command} --loglevel error`, {
    cwd: peersFolder,
    env: { ...process.env, ...env },
    stdio: ["ignore", process.stderr, process.stderr],
  });
}

function install(buildEnv) {
  console.error("Installing the peers. This takes a few minutes if better-sqlite3 must be compiled.");
  npm("ci --ignore-scripts");
  // The flag overrides one that `npm run` passes down.
  npm("rebuild better-sqlite3 --no-ignore-scripts", buildEnv);
}

/** Installs the peers unless they match their lock file and Node, and returns how to run a contestant. */
export function installPeers() {
  const { node, version, buildEnv } = findNode22();
  const stamp = join(modules, ".installed");
  const lock = createHash("sha256")
    .update(readFileSync(join(peersFolder, "package-lock.json")))
    .update(version)
    .digest("hex");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock) {
    install(buildEnv);
    writeFileSync(stamp, lock);
  }
  const driver = versionOf("better-sqlite3", rootModules);
  if (versionOf("better-sqlite3") !== driver) {
    throw new Error(`Rowgate uses better-sqlite3 ${driver}. Install that version in bench/peers too.`);
  }
  return { node, version, env: sqliteBuildEnv(join(modules, "better-sqlite3")) };
}
