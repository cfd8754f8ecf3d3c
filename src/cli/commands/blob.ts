import type { Command } from "commander";
import type { BlobCommand, BlobOptions } from "../transfer-blob.js";
import { configOption, databaseArgument, schemaOption } from "../options.js";

export function addBlobCommand(program: Command): void {
  const blob = program.command("blob").description("copy a blob to or from a file");
  const add = (direction: BlobCommand["direction"], description: string, file: string): Command =>
    blob
      .command(direction)
      .description(description)
      .addArgument(databaseArgument("<database>"))
      .argument("<model>", "a type name or a table name")
      .argument("<field>", "a field name or a column name")
      .argument("<file>", file)
      .requiredOption("--key <json>", `the row's key, such as '{"albumId": 1}'`)
      .addOption(schemaOption())
      .addOption(configOption())
      .action(async (database: string, model: string, field: string, path: string, options: BlobOptions) => {
        const { transferBlob } = await import("../transfer-blob.js");
        await transferBlob({ direction, database, model, field, path }, options);
      });
  add("get", "save a blob as a file", "the file to write, or - for standard output").option(
    "--overwrite",
    "replace the file if it exists",
  );
  add("put", "replace a blob with a file", "the file to read, or - for standard input");
}
