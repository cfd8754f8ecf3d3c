import { installWatch, removeWatch } from "../changes/watch-triggers.js";
import type { Config } from "../config/config.js";
import { openProvider } from "../providers/open-provider.js";
import { createLogger } from "../server/create-logger.js";
import { withBackend } from "./with-backend.js";

/** Installs the watch triggers, and returns the text to print. */
export async function install(config: Config): Promise<string> {
  const { watched, skipped } = await withBackend(config, installWatch);
  return [
    `Watching ${watched.length} ${watched.length === 1 ? "table" : "tables"}. Run this again after adding one.\n`,
    ...skipped.map(
      ({ table }) => `"${table.name}" is not watched, as its kind of table cannot have the triggers.\n`,
    ),
  ].join("");
}

/** Removes the watch triggers, even if the configuration no longer fits the schema, and returns the text to print. */
export async function remove(config: Config): Promise<string> {
  const database = await openProvider(config, createLogger(config.logLevel ?? "error"));
  try {
    return (await removeWatch(database))
      ? "The watch triggers are removed.\n"
      : "There are no watch triggers.\n";
  } finally {
    await database.provider.close();
  }
}
