import { createRequire } from "node:module";
import pino, { type DestinationStream, type Logger } from "pino";
import type { PinoPretty } from "pino-pretty";
import type { LogLevel } from "../config/config.js";
import { describeError } from "./describe-error.js";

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
