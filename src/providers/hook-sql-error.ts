import { RowgateError } from "../errors/rowgate-error.js";

/** Rowgate's own SQL follows a changed schema by itself. A hook's does not, so trying again would not help. */
export function hookSqlError(missing: string, cause: unknown): RowgateError {
  return new RowgateError("INTERNAL", `A hook's SQL names something that the database lacks: ${missing}.`, {
    cause,
  });
}
