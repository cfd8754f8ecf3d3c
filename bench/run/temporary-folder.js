import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atExit } from "./clean-up.js";

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "rowgate-bench-"));
  atExit(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
