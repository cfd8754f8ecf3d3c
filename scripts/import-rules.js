import { isBuiltin } from "node:module";
import { dirname, relative, resolve, sep } from "node:path";

/** A folder of src/ imports only from itself and from those before it. */
const layers = [
  ...["errors", "values", "sets", "formats", "sql", "config", "catalog", "providers", "access", "backend"],
  ...["reads", "changes", "edits", "blobs", "sources", "transfer", "graphql", "server", "gateway", "cli"],
];
const drivers = /^(pg|pg-[\w-]+|better-sqlite3)(\/|$)/;
/** What runs in the browser too. */
const portable = /^(errors\/|values\/|sets\/|sets-entry|formats\/(layout|set-spec|xml\/|gda\/)|ui\/)/;

const root = resolve(import.meta.dirname, "../src");
const withinSource = (path) => relative(root, path).replaceAll(sep, "/");

function findFault(file, specifier) {
  const [folder] = file.split("/");
  if (!specifier.startsWith(".")) {
    if (drivers.test(specifier) && folder !== "providers") return "Only providers/ imports a driver.";
    if (isBuiltin(specifier) && portable.test(file)) return "This file runs in the browser, without Node.";
    return undefined;
  }
  const target = withinSource(resolve(root, dirname(file), specifier));
  const [targetFolder] = target.split("/");
  if (portable.test(file) && !portable.test(target)) {
    return "Code for the browser imports only errors/, values/, sets/, and the readers of layouts and set specs.";
  }
  // Entry points at the top of src/ may import any folder.
  if (folder === file || folder === targetFolder || folder === "ui") return undefined;
  if (!layers.includes(folder)) return `Give ${folder}/ a place among the layers in scripts/import-rules.js.`;
  const allowed = layers.slice(0, layers.indexOf(folder));
  return allowed.includes(targetFolder) ? undefined : `${folder}/ may not import from ${targetFolder}.`;
}

/** An ESLint rule. Unlike `no-restricted-imports`, it resolves paths and sees `import()`. */
export const importRules = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const file = withinSource(context.filename);
    const check = ({ source }) => {
      const message = typeof source?.value === "string" ? findFault(file, source.value) : undefined;
      if (message) context.report({ node: source, message });
    };
    return {
      "ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration":
        check,
    };
  },
};
