import type { Command } from "commander";
import { readNames } from "../../transfer/option-text.js";
import { configOption, databaseArgument, schemaOption } from "../options.js";
import { addLoadOptions, parsedOption } from "../transfer/flags.js";
import type { CopyFlags } from "../transfer/run-copy.js";

export function addCopyCommand(program: Command): void {
  const command = program
    .command("copy")
    .description("copy rows from one database into the existing tables of another, all or nothing")
    .addArgument(databaseArgument("<from>"))
    .argument("<to>", "the database to write; the configuration and --schema apply to it")
    .argument("[models...]", "type names or table names (default: every table that both have)");
  addLoadOptions(command)
    .addOption(schemaOption())
    .addOption(parsedOption("--from-schema <names>", "the schemas to read (default: as --schema)", readNames))
    .addOption(configOption())
    .action(async (from: string, to: string, models: string[], flags: CopyFlags) => {
      const { runCopy } = await import("../transfer/run-copy.js");
      await runCopy(from, to, models, flags);
    });
}
