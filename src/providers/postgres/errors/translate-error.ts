import pg from "pg";
import { RowgateError, type EditErrorCode, type ErrorCode } from "../../../errors/rowgate-error.js";
import { placeholder, type Sql } from "../../../sql/sql.js";
import { ConstraintError } from "../../constraint-error.js";
import { hookSqlError } from "../../hook-sql-error.js";
import type { Statement } from "../../statement.js";
import { ViewError } from "../../view-error.js";
import type { ConstraintIndex } from "./constraint-index.js";
import { failedParameter } from "./failed-parameter.js";

interface ErrorContext {
  readonly isWrite: boolean;
  readonly statement: Statement | undefined;
  readonly constraints: ConstraintIndex;
}

const violations: Readonly<Record<string, readonly [EditErrorCode, string]>> = {
  "23001": ["FOREIGN_KEY", "Other rows still refer to this one"],
  "23502": ["REQUIRED", "A value is required"],
  "23503": ["FOREIGN_KEY", "A row would refer to one that does not exist"],
  "23505": ["UNIQUE", "Another row already has this value"],
  "23514": ["CHECK", "The values do not pass a check in the database"],
  "23P01": ["UNIQUE", "The values conflict with those of another row"],
  "44000": ["CHECK", "The row would fall outside its view"],
  "428C9": ["INVALID", "The database generates this value, so it cannot be given"],
};

/** Our own wording for data errors, because the server's may quote a stored value. */
const dataFaults: Readonly<Record<string, string>> = {
  "22001": "A value is too long for its type",
  "22003": "A number is out of range for its type",
  "22008": "A date or a time is out of the range that the database can hold",
  "22012": "A value was divided by zero",
  "22015": "A duration is out of the range that the database can hold",
  "22021": "A value holds a character that the database's encoding lacks",
  "22026": "A value does not have the length that its type needs",
  "22P05": "A value holds a character that the database cannot store",
};

const changedSchema = "The database's schema has changed, and the API has yet to follow. Try again shortly.";
const stopped = "The database stopped the statement, by statement_timeout or at an administrator's request.";

/** By SQLSTATE or by its class. `%` stands for the server's message, where that names objects and no values. */
const faults: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  "25006": ["FORBIDDEN", "The database is read-only here: %."],
  "3F000": ["UNAVAILABLE", changedSchema],
  "40001": ["UNAVAILABLE", "The work collided with another transaction, and nothing was changed. Try again."],
  "40P01": [
    "UNAVAILABLE",
    "The work deadlocked with another transaction, and nothing was changed. Try again.",
  ],
  "42501": ["FORBIDDEN", "The database refused: %. Check the role's grants and policies."],
  "42703": ["UNAVAILABLE", "The database says: %. If its schema has just changed, try again shortly."],
  "42P01": ["UNAVAILABLE", "The database says: %. If its schema has just changed, try again shortly."],
  "53100": ["UNAVAILABLE", "The database's disk is full. Free some space, then try again."],
  "53": ["UNAVAILABLE", "The database is short of resources: %."],
  "54": ["LIMIT_EXCEEDED", "The request is over one of the database's own limits: %."],
  "55000": ["UNAVAILABLE", "The database is not ready for this: %."],
  "55P03": [
    "UNAVAILABLE",
    "Another transaction holds a lock for longer than lock_timeout allows. Try again.",
  ],
  "57014": ["TIMEOUT", stopped],
  HV: ["UNAVAILABLE", "The source of a foreign table failed. Try again."],
};

/** Whether a prepared statement has gone, or was prepared before a column changed its type. */
export function isStaleStatement(error: unknown): boolean {
  if (!(error instanceof pg.DatabaseError)) return false;
  return error.code === "26000" || (error.code === "0A000" && error.routine === "RevalidateCachedQuery");
}

/** The server's source files that report a malformed value as a syntax error or as an internal one. */
const valueParsers =
  /^(tsvector|tsquery|jsonpath_(scan|gram)|hstore_io|ltree_io|ltxtquery_io|seg(scan|parse)|_int_bool)/;

function isBadValue(error: pg.DatabaseError): boolean {
  const { code = "", file = "" } = error;
  if (code.startsWith("22")) return true;
  if (code !== "42601" && code !== "XX000") return false;
  return failedParameter(error) !== undefined || valueParsers.test(file);
}

/** The built-in type that the statement casts the unreadable value to. */
function failedType(error: pg.DatabaseError, statement: Sql | undefined): string | undefined {
  const position = failedParameter(error);
  const following = position === undefined ? undefined : statement?.text.split(placeholder)[position];
  return /^::"?pg_catalog"?\."(\w+)"/.exec(following ?? "")?.[1];
}

function describeBadValue(error: pg.DatabaseError, statement: Sql | undefined): string {
  const known = dataFaults[error.code ?? ""];
  if (known) return `${known}.`;
  const type = failedType(error, statement);
  return `A value does not have the form that ${type ? `the type ${type}` : "its type"} needs.`;
}

/** The classes of errors that are about the connection or the server, whatever the statement. */
const endsSession = /^(08|25|28|57|58)/;

const viewFaults: Readonly<Record<string, string>> = {
  ...dataFaults,
  "21000": "A subquery that must give one row gave several",
  "2201B": "A regular expression is not valid",
  "2201E": "The logarithm of zero or of a negative number was asked for",
  "2201F": "A power or a root has no real result",
  "23": "A value does not pass the constraints of the domain that it is cast to",
  "22023": "A function was given an argument that it does not take",
  "22": "A value cannot be converted to the type, or used in the way, that the SQL asks for",
};

function describeViewFault({ code = "", message }: pg.DatabaseError): string {
  // Only these messages are sure to name objects and no values.
  const isAboutObjects = code === "42883" || code === "42P22";
  const reason =
    viewFaults[code] ??
    viewFaults[code.slice(0, 2)] ??
    (isAboutObjects ? `PostgreSQL says: ${message}` : "The server's log has PostgreSQL's message");
  return `${reason} (SQLSTATE ${code}).`;
}

/**
 * Gives a `RowgateError` for each cause that a user can act on, and any other error as it is. The server
 * words its messages in the language of `lc_messages`, so they may be quoted but decide nothing.
 */
export function translateError(error: unknown, { isWrite, statement, constraints }: ErrorContext): unknown {
  if (!(error instanceof pg.DatabaseError)) return error;
  const { code = "", routine, constraint } = error;
  const options = { cause: error };
  const refusal = (editCode: EditErrorCode, message: string): ConstraintError =>
    new ConstraintError(editCode, message, constraints.locate(error, statement?.intent), options);

  // In a write, the fault may as well be in the row.
  const view = statement?.opaque && !statement.intent?.writes ? statement : undefined;

  if (isStaleStatement(error)) return new RowgateError("UNAVAILABLE", changedSchema, options);
  if ((routine === "exec_stmt_raise" || code === "P0001" || code === "P0004") && !code.startsWith("40")) {
    const raised = code === "42501" ? "FORBIDDEN" : "REJECTED";
    // A named query, which has no schema, may raise by design, and its words then stand alone.
    if (!view || view.intent?.table?.schema === undefined) return refusal(raised, error.message);
    return new ViewError(view, `A function raised "${error.message}".`, { ...options, code: raised });
  }
  const fault = faults[code] ?? faults[code.slice(0, 2)];
  if (view && !fault && failedParameter(error) === undefined && !endsSession.test(code)) {
    const isAboutValue = isBadValue(error) || code.startsWith("23");
    return new ViewError(view, describeViewFault(error), { ...options, isAboutValue });
  }
  const violation = violations[code];
  if (violation)
    return refusal(violation[0], `${violation[1]}${constraint ? ` (constraint "${constraint}")` : ""}.`);
  if (isBadValue(error)) {
    const message = describeBadValue(error, statement);
    return isWrite ? refusal("INVALID", message) : new RowgateError("BAD_INPUT", message, options);
  }
  if (!fault) return error;
  const hint = code === "55000" && error.hint ? ` ${error.hint}` : "";
  const message = fault[1].replace("%", () => error.message) + hint;
  return isWrite && code === "42501"
    ? refusal("FORBIDDEN", message)
    : new RowgateError(fault[0], message, options);
}

/** Rethrows an error of a hook's own SQL, where a missing table or column is the hook's mistake. */
export function failHookSql(error: unknown): never {
  const cause = error instanceof RowgateError ? error.cause : undefined;
  const isMissing =
    cause instanceof pg.DatabaseError && ["3F000", "42703", "42P01"].includes(cause.code ?? "");
  throw isMissing && !(error instanceof ConstraintError) ? hookSqlError(cause.message, cause) : error;
}
