import { type Command, Option } from "commander";
import { configOption, type ConfigOptions, databaseArgument, schemaOption } from "../options.js";
import type { SchemaOptions } from "../print-database-schema.js";

export function addSchemaCommand(program: Command): void {
  program
    .command("schema")
    .description("print a database's GraphQL schema")
    .addArgument(databaseArgument())
    .option("--role <name>", "print what this role sees")
    .addOption(
      new Option("--pin", "print the configuration that fixes inferred types and clashing names").conflicts(
        "role",
      ),
    )
    .addOption(schemaOption())
    .option("--read-only", "leave out the mutations")
    .addOption(configOption())
    .action(schema);
}

async function schema(database: string | undefined, options: ConfigOptions & SchemaOptions): Promise<void> {
  const { commandConfig } = await import("../command-config.js");
  const config = await commandConfig(database, options);
  const { printDatabaseSchema } = await import("../print-database-schema.js");
  process.stdout.write(await printDatabaseSchema(config, options));
}
