import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

/** Node cannot run TypeScript, so a source file that forks the program beside it must find the built one. */
const forkFromBuild: Plugin = {
  name: "fork-from-build",
  transform(code, file) {
    const path = relative(join(import.meta.dirname, "src"), file);
    if (path.startsWith("..") || !code.includes("node:child_process")) return;
    const built = pathToFileURL(join(import.meta.dirname, "dist", path.replace(/\.ts$/, ".js")));
    return { code: code.replaceAll("import.meta.url", JSON.stringify(built.href)), map: null };
  },
};

export default defineConfig({
  plugins: [forkFromBuild],
  resolve: {
    // Vite would give our code graphql's ES build while Node gives Yoga and Pothos its CommonJS build.
    alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/system/**"],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/file-setup.ts"],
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
