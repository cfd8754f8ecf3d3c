import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

/** The running Node if it is 22 or later, or else conda-forge's, kept in `folder` with its headers. */
export function findNode22(folder) {
  if (Number.parseInt(process.versions.node) >= 22) return { node: process.execPath };
  const node = join(folder, "bin", "node");
  if (!existsSync(node)) {
    const create = ["create", "--yes", "--quiet", "--prefix", folder];
    const { status, error } = spawnSync(
      "micromamba",
      [...create, "--override-channels", "--channel", "conda-forge", "nodejs=22"],
      { stdio: ["ignore", process.stderr, process.stderr] },
    );
    if (error) throw new Error("This needs Node 22. Run it on Node 22, or install micromamba to fetch that.");
    if (status !== 0) throw new Error("micromamba could not install Node 22.");
  }
  return { node, headers: folder };
}
