import { RowgateError, type EditErrorCode } from "../errors/rowgate-error.js";

/** The table, columns and constraint that an error is about, by their names in the database. */
export interface Violation {
  readonly schema?: string;
  /** For a foreign key, the table that holds the key. */
  readonly table?: string;
  /** Empty when the engine does not say. */
  readonly columns: readonly string[];
  readonly constraint?: string;
}

/** The database refused a write. The message holds no row value, unless it is a trigger's own. */
export class ConstraintError extends RowgateError {
  declare readonly code: EditErrorCode;

  constructor(
    code: EditErrorCode,
    message: string,
    readonly violation: Violation,
    options?: ErrorOptions,
  ) {
    super(code, message, options);
  }
}
