import { type ErrorCode, RowgateError } from "../errors/rowgate-error.js";

/** A refusal that needs another HTTP status than its code implies, or headers of its own. */
export class HttpError extends RowgateError {
  constructor(
    readonly status: number,
    code: ErrorCode,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(code, message);
  }
}

export function requireMethod(method: string | undefined, allowed: readonly string[]): void {
  if (method !== undefined && allowed.includes(method)) return;
  const allow = allowed.join(", ");
  throw new HttpError(405, "BAD_INPUT", `This address takes only these methods: ${allow}.`, { allow });
}
