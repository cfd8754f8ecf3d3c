import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { defineConfig, type Plugin } from "vitest/config";

/** A test that imports from `src/` gets the built file. That is what ships, and Node runs it faster by itself. */
const importFromBuild: Plugin = {
  name: "import-from-build",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return;
    const path = relative(join(import.meta.dirname, "src"), resolve(dirname(importer), specifier));
    const built = join(import.meta.dirname, "dist", path);
    if (!path.startsWith("..") && existsSync(built)) return built;
  },
};

export default defineConfig({
  plugins: [importFromBuild],
  resolve: {
    // Vite would give the tests graphql's ES build while Node gives Rowgate its CommonJS build.
    alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/system/**"],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/file-setup.ts"],
    server: { deps: { external: [/\/dist\//] } },
    // Few functions run long enough to win back the optimising compiler's time.
    execArgv: ["--no-opt"],
    // A worker loads the sources once, and runs one test file after another.
    isolate: false,
    // One more than the cores, as tests often wait for a server. The bound spares PostgreSQL's connections.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    expect: { poll: { timeout: 40_000, interval: 10 } },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    teardownTimeout: 120_000,
  },
});
