// Runs each *.check.ts in this folder through the built command, on a folder of public sample data.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { startVitest } from "vitest/node";

const [folder, ...filters] = process.argv.slice(2);
if (folder === undefined || !existsSync(folder)) {
  console.error("Usage: npm run check-samples -- DATA_FOLDER [CHECK…]");
  process.exit(2);
}

process.env.SAMPLE_DATA = resolve(folder);
process.env.TEST_UNBUNDLED = "1";
const root = resolve(import.meta.dirname, "../..");
await startVitest("test", filters, { root, run: true, include: ["scripts/check-samples/*.check.ts"] });
