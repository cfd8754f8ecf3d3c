import { readdirSync, readFileSync } from "node:fs";

function kibibytesOfTree(pid) {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0);
    return readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g) ?? [])
      .reduce((sum, child) => sum + kibibytesOfTree(child), own);
  } catch (error) {
    // It ended while it was being read.
    if (error.code === "ENOENT" || error.code === "ESRCH") return 0;
    throw error;
  }
}

/** The resident memory of a process and all its descendants. NaN where there is no /proc. */
export function residentMegabytes(pid) {
  return process.platform === "linux" ? (kibibytesOfTree(pid) * 1024) / 1e6 : NaN;
}
