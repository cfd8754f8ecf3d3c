import { Argument, type Command } from "commander";
import { configOption, type ConfigOptions, databaseArgument, schemaOption } from "../options.js";

export function addWatchCommand(program: Command): void {
  program
    .command("watch")
    .description("add or remove the triggers that report other programs' writes to subscribers")
    .addArgument(new Argument("<action>", "what to do with the triggers").choices(["install", "remove"]))
    .addArgument(databaseArgument())
    .addOption(schemaOption())
    .addOption(configOption())
    .action(watch);
}

async function watch(
  action: "install" | "remove",
  database: string | undefined,
  options: ConfigOptions,
): Promise<void> {
  const { commandConfig } = await import("../command-config.js");
  // Ignore `readOnly`: a read-only server needs the triggers most, as all its changes come from other programs.
  const config = { ...(await commandConfig(database, options)), readOnly: false };
  const { install, remove } = await import("../watch-database.js");
  process.stdout.write(await (action === "install" ? install : remove)(config));
}
