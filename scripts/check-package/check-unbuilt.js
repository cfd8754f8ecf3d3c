import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";

/** As after an install that ran no scripts. It spoils the install, so it goes last. */
export function checkUnbuilt(folder) {
  rmSync(join(folder, "node_modules/better-sqlite3/build"), { recursive: true });
  const command = join(folder, "node_modules/.bin/rowgate");
  const { status, stderr } = spawnSync(command, ["demo", "--port", "0"], {
    encoding: "utf8",
    timeout: 60_000,
  });
  assert.equal(status, 1);
  assert.match(stderr, /^rowgate: .*npm rebuild better-sqlite3.*\n$/);
}
