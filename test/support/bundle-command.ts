// The tests start the command hundreds of times, and Node spends nearly half of each start on finding and
// reading its modules. So they run a bundle of the built files, unless TEST_UNBUNDLED is set.
import { copyFile, mkdir, symlink } from "node:fs/promises";
import { isAbsolute, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "vite";

const root = resolve(import.meta.dirname, "../..");
const dist = join(root, "dist");

/** The command, and the modules that it loads by their paths. */
const entries = ["cli/main", "cli/workers/worker-main", "providers/sqlite/connections/child-main", "index"];
/** The dependencies that are made of many small files. */
const bundled = /^(graphql-scalars|@pothos\/core|zod)(\/|$)/;

/** Lays out a copy of the package in `folder`, and returns the path of its command. */
export async function bundleCommand(folder: string): Promise<string> {
  const outDir = join(folder, "dist");
  await mkdir(outDir, { recursive: true });
  await copyFile(join(root, "package.json"), join(folder, "package.json"));
  await symlink(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  await symlink(join(dist, "ui"), join(outDir, "ui"), "junction");
  const keepUrls: Plugin = {
    name: "keep-module-urls",
    transform(code, file) {
      const url = pathToFileURL(join(outDir, relative(dist, file))).href;
      return file.startsWith(dist) ? code.replaceAll("import.meta.url", JSON.stringify(url)) : undefined;
    },
  };
  await build({
    configFile: false,
    logLevel: "error",
    plugins: [keepUrls],
    ssr: { noExternal: true },
    build: {
      ssr: true,
      outDir,
      emptyOutDir: false,
      rolldownOptions: {
        input: Object.fromEntries(entries.map((entry) => [entry, join(dist, `${entry}.js`)])),
        external: (name) => !name.startsWith(".") && !isAbsolute(name) && !bundled.test(name),
      },
    },
  });
  return join(outDir, "cli/main.js");
}
