// Writes the demo's SDL to schema/. With --check, fails instead if the file there is stale.
import { readFileSync, writeFileSync } from "node:fs";
import { createDemo } from "../dist/cli/demo/create-demo.js";
import { printDatabaseSchema } from "../dist/cli/print-database-schema.js";

const file = new URL("../schema/demo.graphql", import.meta.url);
const sdl = await printDatabaseSchema(createDemo());

if (!process.argv.includes("--check")) writeFileSync(file, sdl);
else if (readFileSync(file, "utf8") !== sdl) {
  console.error("schema/demo.graphql is stale. Run: npm run build && npm run schema && npm run codegen");
  process.exitCode = 1;
}
