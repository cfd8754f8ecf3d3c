import { createRequire } from "node:module";
import pino, { type DestinationStream, type Logger } from "pino";
import type { PinoPretty } from "pino-pretty";
import type { LogLevel } from "../config/config.js";
import { RowgateError, type ErrorCode } from "../errors/rowgate-error.js";

export type { Logger };

/** Lines of JSON on standard error, or readable ones on a terminal. Log an error as `{ err }`, with a message. */
export function createLogger(level: LogLevel = "info", destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError, error: describeError },
    },
    destination ?? (process.stderr.isTTY ? terminal() : process.stderr),
  );
}

function terminal(): DestinationStream {
  const pretty = createRequire(import.meta.url)("pino-pretty") as typeof PinoPretty;
  return pretty({ destination: 2, sync: true, ignore: "pid", translateTime: "SYS:HH:MM:ss" });
}

interface ErrorDescription {
  readonly type: string;
  readonly code?: string;
  readonly message?: string;
  /** The label of the statement that failed. */
  readonly statement?: string;
  readonly stack?: string;
  readonly cause?: ErrorDescription;
}

/** Their messages speak of the server and its settings, never of a row or of what a client sent. */
const codesWithSafeMessages: ReadonlySet<ErrorCode> = new Set([
  "BAD_CONFIGURATION",
  "LIMIT_EXCEEDED",
  "OUTCOME_UNKNOWN",
  "TIMEOUT",
  "UNAUTHENTICATED",
  "UNAVAILABLE",
]);
const maxCauses = 3;

/** What the log may say of an error. A driver's or a hook's message can quote a row, so it is left out. */
function describeError(error: unknown, depth = 0): ErrorDescription {
  if (!(error instanceof Error)) return { type: typeof error };
  const known = error instanceof RowgateError;
  const code = "code" in error && typeof error.code === "string" ? error.code : undefined;
  return {
    type: error.constructor.name,
    code: code !== undefined && /^[A-Z\d_]{1,48}$/.test(code) ? code : undefined,
    message: known && codesWithSafeMessages.has(error.code) ? error.message : undefined,
    statement: "statement" in error && typeof error.statement === "string" ? error.statement : undefined,
    stack: depth === 0 && (!known || error.code === "INTERNAL") ? framesOf(error) : undefined,
    cause: error.cause !== undefined && depth < maxCauses ? describeError(error.cause, depth + 1) : undefined,
  };
}

function framesOf({ stack = "", message }: Error): string {
  // The message is removed first, since its lines could look like stack frames.
  const lines = stack.replace(message, "").split("\n");
  return lines.filter((line) => line.startsWith("    at ")).join("\n");
}
