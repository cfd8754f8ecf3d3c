export const editErrorCodes = [
  "REQUIRED",
  "INVALID",
  "UNIQUE",
  "FOREIGN_KEY",
  "CHECK",
  "REJECTED",
  "CONFLICT",
  "NOT_FOUND",
  "FORBIDDEN",
  "TOO_MANY",
] as const;

export type EditErrorCode = (typeof editErrorCodes)[number];

export type ErrorCode =
  | EditErrorCode
  | "BAD_CONFIGURATION"
  | "BAD_INPUT"
  | "BAD_STORED_VALUE"
  | "LIMIT_EXCEEDED"
  | "UNAUTHENTICATED"
  | "TIMEOUT"
  | "UNAVAILABLE"
  | "OUTCOME_UNKNOWN"
  | "INTERNAL";

/** A failure whose message is safe to show: it names the cause, and holds no SQL, stack or password. */
export class RowgateError extends Error {
  override readonly name: string = "RowgateError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
