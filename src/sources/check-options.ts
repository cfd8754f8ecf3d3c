import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { z } from "zod/v3";
import { settings } from "../config/schema-parts.js";
import { RowgateError } from "../errors/rowgate-error.js";

/** For the options of a model that this package ships. A misspelt `readOnly` must not pass. */
export function checkOptions(options: unknown, shape: z.ZodRawShape): void {
  const [issue] = settings(shape).partial().safeParse(options).error?.issues ?? [];
  if (!issue) return;
  throw new RowgateError(
    "BAD_CONFIGURATION",
    `In ${["its options", ...issue.path].join(", at ")}: ${issue.message}`,
  );
}

/** Absolute, so that a later change of the working folder does not move it. */
export function checkPath(path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return resolve(path);
  throw new RowgateError("BAD_CONFIGURATION", "Expected a path or a file: URL.");
}
