import { RowgateError } from "../errors/rowgate-error.js";

/** A place in the configuration, spelt as JavaScript would reach it. */
export function spellPath(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => {
    if (typeof step !== "string") return `[${String(step)}]`;
    return /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  return steps.join("").replace(/^\./, "") || "the top level";
}

export function configurationError(path: readonly PropertyKey[], problem: string): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", `Configuration, at ${spellPath(path)}: ${problem}`);
}
