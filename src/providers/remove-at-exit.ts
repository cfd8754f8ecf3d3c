import { rmSync } from "node:fs";

const paths = new Set<string>();

function removeAll(): void {
  for (const path of paths) rmSync(path, { recursive: true, force: true });
}

/** Removes a temporary file or folder when the process exits, unless `forgetRemoval` is called first. */
export function removeAtExit(path: string): void {
  if (paths.size === 0) process.on("exit", removeAll);
  paths.add(path);
}

export function forgetRemoval(path: string): void {
  if (paths.delete(path) && paths.size === 0) process.off("exit", removeAll);
}
