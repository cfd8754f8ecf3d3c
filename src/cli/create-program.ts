import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addBlobCommand } from "./commands/blob.js";
import { addCopyCommand } from "./commands/copy.js";
import { addDemoCommand } from "./commands/demo.js";
import { addExportCommand } from "./commands/export.js";
import { addImportCommand } from "./commands/import.js";
import { addSchemaCommand } from "./commands/schema.js";
import { addServeCommand } from "./commands/serve.js";
import { addWatchCommand } from "./commands/watch.js";
import { hidePasswords } from "./report-failure.js";

/** Each command's file holds only its flags, and imports the code that does the work when it runs. */
export function createProgram(): Command {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { description, version } = JSON.parse(manifest) as { description: string; version: string };
  const program = new Command("rowgate")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help to see how to call it.")
    .configureOutput({
      outputError(text, write) {
        write(hidePasswords(text.replace(/^error:/, "rowgate:")));
      },
    });
  addServeCommand(program);
  addDemoCommand(program);
  addSchemaCommand(program);
  addExportCommand(program);
  addImportCommand(program);
  addCopyCommand(program);
  addBlobCommand(program);
  addWatchCommand(program);
  return program;
}
