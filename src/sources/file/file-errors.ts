import { basename } from "node:path";
import { RowgateError } from "../../errors/rowgate-error.js";
import { FileError } from "../../formats/rows/file-error.js";

/** The readers name their options as `rowgate import` spells them, and `serve` has none of those. */
export function withOptionHint(message: string): string {
  return / --[a-z]/.test(message)
    ? `${message} To serve a file with such an option, give it to fileModel under sources.`
    : message;
}

/** At the start, where the fault is shown in full. */
export function forOperator(error: unknown, path: string): unknown {
  if (!(error instanceof FileError)) return error;
  return new RowgateError(
    "BAD_CONFIGURATION",
    `The file ${path} cannot be read.\n${withOptionHint(error.message)}`,
  );
}

/** A client learns where the fault is, but not the path or the value, which it may have no right to see. */
export function forClients(error: unknown, path: string): unknown {
  if (!(error instanceof RowgateError) || error.code === "UNAVAILABLE") return error;
  const { line, column, option } = (error instanceof FileError && error.faults[0]) || {};
  const place = (line ? ` at line ${line}` : "") + (column ? ` in the column ${JSON.stringify(column)}` : "");
  const cure = option ? `Set the option ${option}.` : "Restart Rowgate to see why, or mend the file.";
  return new RowgateError(
    "UNAVAILABLE",
    `The file ${basename(path)} has changed, and cannot be read${place}. ${cure}`,
  );
}
