import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, run } from "./run.js";

/**
 * Compiling better-sqlite3 takes minutes, and a git install does it twice. Its installer first looks in this
 * folder for a build of the right version, ABI and platform, and otherwise goes on as usual.
 */
export function offerSqliteBuild(folder) {
  const driver = join(checkout, "node_modules/better-sqlite3");
  const { version } = JSON.parse(readFileSync(join(driver, "package.json"), "utf8"));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}`;
  run(driver, "tar", "-czf", join(folder, `${name}.tar.gz`), "build/Release/better_sqlite3.node");
  process.env.npm_config_better_sqlite3_local_prebuilds = folder;
}
