import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** The text of each file of the installed package, by its path there. */
export function installedFiles(folder) {
  const root = join(folder, "node_modules/rowgate");
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .filter((path) => !path.startsWith("node_modules"));
  return new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}
