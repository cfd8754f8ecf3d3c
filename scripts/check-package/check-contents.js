import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { installedFiles } from "./installed-files.js";
import { checkout } from "./run.js";

const documents = ["package.json", "README.md", "LICENSE"];

function belongs(path) {
  if (documents.includes(path) || /^dist\/ui\/public\/\w+(\.(html|js|css|svg)|-licenses\.md)$/.test(path))
    return true;
  const compiled = /^dist\/(.*)\.(js|d\.ts)$/.exec(path);
  return compiled !== null && existsSync(join(checkout, "src", `${compiled[1]}.ts`));
}

export function checkContents(folder) {
  const files = installedFiles(folder);
  const paths = [...files.keys()];
  assert.deepEqual(
    documents.filter((path) => !files.has(path)),
    [],
    "The package lacks these files.",
  );
  assert.deepEqual(
    paths.filter((path) => !belongs(path)),
    [],
    "These files do not belong in the package.",
  );
  const telling = paths.filter((path) => files.get(path).includes(join(checkout, "src")));
  assert.deepEqual(telling, [], "These files name the folder that they were built in.");
}
