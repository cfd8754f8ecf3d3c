import { type Command, Option } from "commander";
import { writableFormats } from "../../formats/rows/row-writer.js";
import { readJson, readNames, readOrder } from "../../transfer/option-text.js";
import { configOption, databaseArgument, schemaOption } from "../options.js";
import { parsedOption } from "../transfer/flags.js";
import type { ExportFlags } from "../transfer/run-export.js";

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write a model's rows as CSV, JSON, NDJSON, XML or a table")
    .addArgument(databaseArgument("<database>"))
    .argument("<model>", "a type name or a table name")
    .addOption(
      new Option("--format <format>", "(default: by the output's extension, or csv)").choices(
        writableFormats,
      ),
    )
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .option("--overwrite", "replace the file if it exists")
    .addOption(parsedOption("--columns <names>", "the fields, with commas between", readNames))
    .addOption(parsedOption("--where <json>", `a filter, such as '{"price":{"gt":"5"}}'`, readJson))
    .addOption(
      parsedOption("--order-by <order>", `such as price:desc,name or '[{"price":"DESC"}]'`, readOrder),
    )
    .addOption(parsedOption("--params <json>", "the parameters of a named query", readJson))
    .option("--raw", "in CSV, do not escape text that a spreadsheet would run as a formula")
    .addOption(schemaOption())
    .addOption(configOption())
    .action(async (database: string, model: string, flags: ExportFlags) => {
      const { runExport } = await import("../transfer/run-export.js");
      await runExport(database, model, flags);
    });
}
