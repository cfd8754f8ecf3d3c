import { RowgateError } from "../errors/rowgate-error.js";

/** A wrong call, which ends the command with status 2. */
export class UsageError extends RowgateError {
  constructor(message: string) {
    super("BAD_INPUT", message);
  }
}
