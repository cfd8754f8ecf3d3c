import { type ErrorCode, RowgateError } from "../errors/rowgate-error.js";

interface ErrorDescription {
  readonly type: string;
  readonly code?: string;
  readonly message?: string;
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
export function describeError(error: unknown, depth = 0): ErrorDescription {
  if (!(error instanceof Error)) return { type: typeof error };
  const known = error instanceof RowgateError;
  const code = "code" in error && typeof error.code === "string" ? error.code : undefined;
  return {
    type: error.constructor.name,
    code: code !== undefined && /^[A-Z\d_]{1,48}$/.test(code) ? code : undefined,
    message: known && codesWithSafeMessages.has(error.code) ? error.message : undefined,
    stack: depth === 0 && (!known || error.code === "INTERNAL") ? framesOf(error) : undefined,
    cause: error.cause !== undefined && depth < maxCauses ? describeError(error.cause, depth + 1) : undefined,
  };
}

function framesOf({ stack = "", message }: Error): string {
  // The message goes first, since lines of it could pass for frames.
  const lines = stack.replace(message, "").split("\n");
  return lines.filter((line) => line.startsWith("    at ")).join("\n");
}
