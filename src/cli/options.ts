import { Argument, InvalidArgumentError, Option } from "commander";
import type { LogLevel } from "../config/config.js";
import { readNames } from "../transfer/option-text.js";

/** The flags that stand for keys of the configuration. */
export interface ConfigOptions {
  readonly config?: string;
  readonly schema?: readonly string[];
  readonly readOnly?: boolean;
  readonly public?: boolean;
  readonly logLevel?: LogLevel;
}

export function databaseArgument(name = "[database]"): Argument {
  const fallback = name.startsWith("[") ? " (default: the configuration's, or DATABASE_URL)" : "";
  return new Argument(
    name,
    `a SQLite file, sqlite:PATH, postgres://…, or a CSV, JSON or XML file to read${fallback}`,
  );
}

export function configOption(): Option {
  return new Option("--config <file>", "the configuration (default: rowgate.config.ts, .js or .mjs)");
}

export function schemaOption(): Option {
  return new Option(
    "--schema <names>",
    "PostgreSQL schemas, with commas between (default: public)",
  ).argParser(readNames);
}

export function logLevelOption(): Option {
  const levels: LogLevel[] = ["debug", "info", "warn", "error", "silent"];
  return new Option("--log-level <level>", "debug adds a line for each request (default: info)").choices(
    levels,
  );
}

export function hostOption(): Option {
  return new Option("--host <host>", "the address to listen on").default("127.0.0.1");
}

export function portOption(): Option {
  return new Option("--port <port>", "the port to listen on; 0 picks a free one")
    .default(4000)
    .argParser(wholeNumber(0, 65_535));
}

export function publicOption(): Option {
  return new Option("--public", "allow a host beyond loopback without auth or roles");
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}
