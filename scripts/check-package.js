// Installs the built package as a stranger would, outside the checkout, and uses it there.
// With no argument: from a tarball, and from the last commit by a git URL.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkContents } from "./check-package/check-contents.js";
import { checkDemo } from "./check-package/check-demo.js";
import { checkImports } from "./check-package/check-imports.js";
import { checkProject } from "./check-package/check-project.js";
import { checkUnbuilt } from "./check-package/check-unbuilt.js";
import { offerSqliteBuild } from "./check-package/offer-sqlite-build.js";
import { checkout, run } from "./check-package/run.js";

const scratch = mkdtempSync(join(tmpdir(), "rowgate-package-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

const sources = {
  tarball() {
    const packed = run(checkout, "npm", "pack", "--ignore-scripts", "--json", "--pack-destination", scratch);
    return join(scratch, JSON.parse(packed)[0].filename);
  },
  git: () => `git+${pathToFileURL(checkout).href}#${run(checkout, "git", "rev-parse", "HEAD").trim()}`,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources);
if (!chosen.every((name) => Object.hasOwn(sources, name))) {
  console.error("Usage: npm run check-package -- [tarball] [git]");
  process.exit(2);
}

// `npm run --ignore-scripts` passes its flag down, and the driver would be left unbuilt.
delete process.env.npm_config_ignore_scripts;

const builtAt = () => statSync(join(checkout, "dist/cli/main.js")).mtimeMs;
const before = builtAt();
run(checkout, "npx", "--cache", join(scratch, "cache"), "rowgate", "--version");
assert.equal(builtAt(), before, "npx rowgate built the checkout again");

offerSqliteBuild(scratch);
for (const name of chosen) {
  const folder = mkdtempSync(join(scratch, `${name}-`));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", sources[name]());
  for (const check of [checkContents, checkImports, checkDemo, checkProject, checkUnbuilt]) {
    await check(folder);
    console.log(`${name}: ${check.name} passed`);
  }
}
