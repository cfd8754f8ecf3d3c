import { createRequire } from "node:module";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: {
    // Vite would give our code graphql's ES build while Node gives Yoga and Pothos its CommonJS build.
    alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/system/**"],
    globalSetup: ["test/support/global-setup.ts"],
    // Tests of processes and subscriptions race real timers: on a starved machine, a late event becomes a RESET.
    retry: process.env.CI ? 2 : 0,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    teardownTimeout: 120_000,
  },
});
