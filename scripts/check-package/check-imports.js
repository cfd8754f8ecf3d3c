import assert from "node:assert/strict";
import { isBuiltin } from "node:module";
import ts from "typescript";
import { installedFiles } from "./installed-files.js";

/** Dependencies that no `import` names. */
const indirect = [
  // The declarations refer to node:http.
  "@types/node",
  // The logger loads it with `require`, and only for a terminal.
  "pino-pretty",
  // Yoga's ranges would otherwise reach releases of these that need Node 22.
  ...["executor", "merge", "schema", "utils"].map((name) => `@graphql-tools/${name}`),
];

function packagesImportedBy(code) {
  return ts
    .preProcessFile(code, true, true)
    .importedFiles.map(({ fileName }) => fileName)
    .filter((specifier) => !specifier.startsWith(".") && !isBuiltin(specifier))
    .map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]);
}

/** The code imports every dependency, and nothing else. */
export function checkImports(folder) {
  const files = installedFiles(folder);
  const declared = Object.keys(JSON.parse(files.get("package.json")).dependencies);
  const imported = new Set(
    [...files].flatMap(([path, code]) => (path.endsWith(".js") ? packagesImportedBy(code) : [])),
  );
  const undeclared = [...imported].filter((name) => !declared.includes(name));
  const unused = declared.filter((name) => !imported.has(name) && !indirect.includes(name));
  assert.deepEqual({ undeclared, unused }, { undeclared: [], unused: [] });
}
