import type { ZodIssue } from "zod/v3";
import { RowgateError } from "../errors/rowgate-error.js";
import { configSchema } from "./config-schema.js";
import type { Config } from "./config.js";
import { configurationError, spellPath } from "./configuration-error.js";
import { findUnset, type Problem } from "./find-unset.js";
import { readNamedSql } from "./read-named-sql.js";

const mostShown = 10;

/** Of a union's alternatives, reports the one that failed deepest, as that is most likely the one that was meant. */
function problemsOf(issue: ZodIssue): Problem[] {
  if (issue.code !== "invalid_union") return [issue];
  const meant = issue.unionErrors.find(({ issues }) =>
    issues.some(({ path }) => path.length > issue.path.length),
  );
  return meant ? meant.issues.flatMap(problemsOf) : [issue];
}

function refusal([first, ...others]: readonly [Problem, ...Problem[]]): RowgateError {
  if (others.length === 0) return configurationError(first.path, first.message);
  const lines = [first, ...others].map(({ path, message }) => `  at ${spellPath(path)}: ${message}`);
  const heading = `The configuration has ${String(lines.length)} problems:`;
  return new RowgateError("BAD_CONFIGURATION", [heading, ...lines.slice(0, mostShown)].join("\n"));
}

/** Checks all that can be checked without a database. No message shows a setting's value. */
export function checkConfig(config: unknown): asserts config is Config {
  const unset = findUnset(config);
  const issues = unset.length > 0 ? [] : (configSchema.safeParse(config).error?.issues ?? []);
  const [first, ...others] = [...unset, ...issues.flatMap(problemsOf)];
  if (first) throw refusal([first, ...others]);
  for (const group of ["queries", "statements"] as const) {
    for (const [name, { sql }] of Object.entries((config as Config)[group] ?? {}))
      readNamedSql(sql, [group, name]);
  }
}
