import { InvalidArgumentError, Option, type Command } from "commander";
import { RowgateError } from "../../errors/rowgate-error.js";
import { importModes } from "../../transfer/options.js";

/** An option whose text is read by `read`. What that refuses is a wrong call. */
export function parsedOption<Value>(
  flags: string,
  description: string,
  read: (text: string, earlier: Value) => Value,
): Option {
  return new Option(flags, description).argParser((text: string, earlier: Value) => {
    try {
      return read(text, earlier);
    } catch (error) {
      throw error instanceof RowgateError ? new InvalidArgumentError(error.message) : error;
    }
  });
}

/** The flags that `import` and `copy` share. */
export function addLoadOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--mode <mode>", "replace upserts by key, then deletes the other rows")
        .choices(importModes)
        .default("append"),
    )
    .option("--dry-run", "do all the work, report, and roll back")
    .option("--ignore-unknown", "pass over columns that the model lacks or that cannot be written")
    .option("--allow-empty", "let replace empty a table")
    .option("--allow-cascade", "let replace delete or change the rows that refer to those it deletes")
    .option("--utc", "take a time without an offset as UTC, where its column needs one");
}
