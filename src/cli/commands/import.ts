import { type Command, Option } from "commander";
import { readableFormats } from "../../formats/rows/row-file.js";
import { readHeader, readMapping, readNames, readSeparator } from "../../transfer/option-text.js";
import { configOption, databaseArgument, schemaOption } from "../options.js";
import { addLoadOptions, parsedOption } from "../transfer/flags.js";
import type { ImportFlags } from "../transfer/run-import.js";

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .description("load a CSV, JSON, NDJSON or XML file into a model, all or nothing")
    .addArgument(databaseArgument("<database>"))
    .argument("<model>", "a type name or a table name")
    .argument("<file>", "the file to read, or - for standard input");
  addLoadOptions(command)
    .addOption(
      parsedOption("--on <fields>", "the unique key that finds a row (default: the primary key)", readNames),
    )
    .addOption(
      parsedOption("--map <from=to>", "fill a field from a column; FROM= skips it (repeatable)", readMapping),
    )
    .addOption(schemaOption())
    .addOption(configOption())
    .optionsGroup("How the file is written (detected when left out):")
    .addOption(new Option("--format <format>").choices(readableFormats))
    .option("--encoding <name>", "such as utf-8, utf-16le or windows-1251")
    .addOption(parsedOption("--separator <character>", 'one character, or "tab"', readSeparator))
    .option("--quote <character>", "one character, or '' if no field is quoted")
    .addOption(parsedOption("--header <line>", "the line of the column names", readHeader))
    .option("--no-header", "there are no column names, so columns match by position")
    .option("--null <word>", "the word for NULL; an empty field is then empty text")
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]))
    .addOption(new Option("--date-order <order>", "day first or month first").choices(["dmy", "mdy"]))
    .addOption(new Option("--bytes <spelling>", "how bytes are written").choices(["base64", "libgda"]))
    .option("--keep-spaces", "keep the spaces round a field that is not quoted")
    .option("--raw", "keep the apostrophe before text that looks like a formula")
    .action(async (database: string, model: string, file: string, flags: ImportFlags) => {
      const { runImport } = await import("../transfer/run-import.js");
      await runImport(database, model, file, flags);
    });
}
