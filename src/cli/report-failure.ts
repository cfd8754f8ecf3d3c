import { CommanderError } from "commander";
import { RowgateError } from "../errors/rowgate-error.js";

/** A wrong call, which ends the command with status 2. */
export class UsageError extends RowgateError {
  constructor(message: string) {
    super("BAD_INPUT", message);
  }
}

/** Its message is ready to print: a worker has already described the cause. */
export class ReportedFailure extends Error {}

/** Prints one message, and returns the exit status: 1 for a failure, 2 for a wrong call. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  process.stderr.write(`rowgate: ${describeFailure(error)}\n`);
  return error instanceof UsageError ? 2 : 1;
}

export function describeFailure(error: unknown): string {
  return hidePasswords(describe(error));
}

/** A mistyped call can put a database's URL where a message quotes it. */
export function hidePasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*:)\S*@/g, "$1***@").replace(/(password=)[^\s&'"]+/gi, "$1***");
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof ReportedFailure) return error.message;
  if (process.env.ROWGATE_DEBUG) return error.stack ?? error.message;
  if (error instanceof RowgateError || "syscall" in error) return error.message;
  return `${error.message}\nThis was not expected. Set ROWGATE_DEBUG=1 to see where it happened.`;
}
