import { RowgateError } from "../errors/rowgate-error.js";

/**
 * The error for a hook's SQL that names a missing object. Unlike Rowgate's own SQL, it is not regenerated when
 * the schema changes, so the error does not suggest a retry.
 */
export function hookSqlError(missing: string, cause: unknown): RowgateError {
  return new RowgateError("INTERNAL", `A hook's SQL names something that the database lacks: ${missing}.`, {
    cause,
  });
}
