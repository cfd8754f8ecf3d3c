import Sqlite, { type Database } from "better-sqlite3";
import { RowgateError, type ErrorCode } from "../../../errors/rowgate-error.js";
import { ConstraintError, type Violation } from "../../constraint-error.js";
import { hookSqlError } from "../../hook-sql-error.js";
import type { Statement } from "../../statement.js";
import { ViewError } from "../../view-error.js";
import { Busy, fileLost } from "../connections/connection.js";
import { explainStatement } from "./broken-objects.js";
import { locateCheck, locateColumns } from "./locate-violation.js";

type SqliteError = InstanceType<typeof Sqlite.SqliteError>;

/** Each pattern is tried on the result code, a space and the message. `$1` stands for its group. */
const faults: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [
    /^SQLITE_READONLY_DBMOVED/,
    "UNAVAILABLE",
    "The database file was moved or deleted, and nothing was saved.",
  ],
  [
    /^SQLITE_READONLY/,
    "FORBIDDEN",
    "The database is read-only. To write, Rowgate must be allowed to change both the file and its folder.",
  ],
  [/^SQLITE_FULL/, "UNAVAILABLE", "The disk is full, so nothing was saved. Free some space and try again."],
  [
    /^SQLITE_CORRUPT/,
    "UNAVAILABLE",
    "The database file is damaged. Run PRAGMA integrity_check, or restore a backup.",
  ],
  [/^SQLITE_NOTADB/, "UNAVAILABLE", "The file is not a SQLite database, or it is encrypted."],
  [
    /^SQLITE_CANTOPEN/,
    "UNAVAILABLE",
    "SQLite cannot open the database file or its journal. Check that the file exists, and the permissions of its folder.",
  ],
  [
    /^(SQLITE_IOERR\w*)/,
    "UNAVAILABLE",
    "The disk refused a read or a write ($1). It may be full or failing.",
  ],
  [/^SQLITE_NOMEM/, "UNAVAILABLE", "SQLite ran out of memory."],
  [/^SQLITE_TOOBIG/, "LIMIT_EXCEEDED", "A value is larger than SQLite can hold."],
  [
    /^SQLITE_ERROR (?:too many|Expression tree|parser stack|Recursion limit|at most \d+ tables)/,
    "LIMIT_EXCEEDED",
    "The request is too complex for SQLite. Ask for fewer fields or conditions.",
  ],
  [
    /^SQLITE_ERROR (no such (?:table|column): .*|table .* has no column named .*)/s,
    "UNAVAILABLE",
    "The database's schema is not the one expected ($1). It may have just changed.",
  ],
  [
    /^SQLITE_ERROR\w* no such collation sequence: (.*)/s,
    "BAD_CONFIGURATION",
    'This needs the collation "$1", which Rowgate does not have. A column that uses it can be read, but not compared, ordered or written to an index.',
  ],
  [
    /^SQLITE_ERROR\w* (no such (?:function|module): .*)/s,
    "BAD_CONFIGURATION",
    "The database needs an extension that Rowgate does not have ($1).",
  ],
  [
    /^SQLITE_ERROR (foreign key mismatch.*)/s,
    "BAD_CONFIGURATION",
    "A foreign key refers to columns that are not a primary key or a unique index ($1). Add that index.",
  ],
  [
    /^SQLITE_ERROR (malformed JSON|integer overflow)/,
    "BAD_STORED_VALUE",
    "SQLite could not compute a value: $1.",
  ],
];

export function foreignKeyError(violation: Violation, options?: ErrorOptions): ConstraintError {
  const message = "The change would leave a row that refers to one that does not exist.";
  return new ConstraintError("FOREIGN_KEY", message, violation, options);
}

function refusal(cause: SqliteError, database: Database, statement: string): ConstraintError | undefined {
  const place = cause.message.replace(/^.*?(?:failed: | column )/s, "");
  const refuse = (code: ConstraintError["code"], message: string, violation: Violation): ConstraintError =>
    new ConstraintError(code, message, violation, { cause });
  switch (cause.code) {
    case "SQLITE_CONSTRAINT_UNIQUE":
    case "SQLITE_CONSTRAINT_PRIMARYKEY":
    case "SQLITE_CONSTRAINT_ROWID":
      return refuse("UNIQUE", "Another row already has this value.", locateColumns(database, place));
    case "SQLITE_CONSTRAINT_NOTNULL":
      return refuse("REQUIRED", "A value is required.", locateColumns(database, place));
    case "SQLITE_CONSTRAINT_DATATYPE":
    case "SQLITE_MISMATCH":
      return refuse(
        "INVALID",
        "The column cannot hold a value of this type.",
        locateColumns(database, place),
      );
    case "SQLITE_CONSTRAINT_CHECK": {
      const violation = locateCheck(database, place, statement);
      const check = violation.constraint ? `the check "${violation.constraint}"` : "a check of its table";
      return refuse("CHECK", `The row fails ${check}.`, violation);
    }
    case "SQLITE_CONSTRAINT_FOREIGNKEY":
    case "SQLITE_CONSTRAINT_TRIGGER":
      // SQLite carries out RESTRICT as a trigger.
      return cause.message === "FOREIGN KEY constraint failed"
        ? foreignKeyError({ columns: [] }, { cause })
        : refuse("REJECTED", cause.message, { columns: [] });
    default:
      // A virtual table gives no extended code.
      if (cause.message.startsWith("UNIQUE constraint failed"))
        return refuse("UNIQUE", "Another row already has this value.", locateColumns(database, place));
      return cause.code.startsWith("SQLITE_CONSTRAINT")
        ? refuse("CHECK", "The row fails a constraint of its table.", { columns: [] })
        : undefined;
  }
}

function brokenObject(
  { code, message }: SqliteError,
  database: Database,
  statement: string,
): string | undefined {
  try {
    return code === "SQLITE_ERROR" ? explainStatement(database, statement, message) : undefined;
  } catch {
    // Another program has locked the schema.
    return undefined;
  }
}

/** Package managers may skip the script that builds the driver, and a build fits one version of Node. */
function unbuiltDriver(cause: unknown): RowgateError | undefined {
  const isUnbuilt = cause instanceof Error && cause.message.includes("better_sqlite3.node");
  if (!isUnbuilt) return undefined;
  const message = 'The SQLite driver is not built for this Node. Run "npm rebuild better-sqlite3".';
  return new RowgateError("BAD_CONFIGURATION", message, { cause });
}

/** Translates a driver's error into a `RowgateError`. One with no known cause is returned as it is. */
export function translateError(error: unknown, database?: Database, statement = ""): unknown {
  if (database?.open === false) return fileLost();
  if (!(error instanceof Sqlite.SqliteError)) return unbuiltDriver(error) ?? error;
  if (/^SQLITE_(?:BUSY|PROTOCOL)/.test(error.code)) return new Busy();
  const broken = database && brokenObject(error, database, statement);
  if (broken) return new RowgateError("BAD_CONFIGURATION", broken, { cause: error });
  const description = `${error.code} ${error.message}`;
  for (const [pattern, code, message] of faults) {
    const match = pattern.exec(description);
    if (match)
      return new RowgateError(
        code,
        message.replace("$1", () => match[1] ?? ""),
        { cause: error },
      );
  }
  try {
    return (database && refusal(error, database, statement)) ?? error;
  } catch {
    // The refusal ended the transaction, and another program has locked the schema since.
    return new ConstraintError(
      "REJECTED",
      "A constraint refused the row.",
      { columns: [] },
      { cause: error },
    );
  }
}

/** The driver's own error behind this one, if there is one. */
export function driverErrorOf(error: unknown): SqliteError | undefined {
  const cause = error instanceof RowgateError ? error.cause : error;
  return cause instanceof Sqlite.SqliteError ? cause : undefined;
}

/** Rethrows an error of a select. Where that ran a view's or a named query's SQL, a failure to compute is theirs. */
export function failSelect(statement: Statement, error: unknown): never {
  const cause = driverErrorOf(error);
  const isUnexplained = !(error instanceof RowgateError) || error.code === "BAD_STORED_VALUE";
  const isRead = statement.opaque && !statement.intent?.writes;
  if (!isRead || !cause || !(isUnexplained || cause.code === "SQLITE_MISMATCH")) throw error;
  // What follows a colon or a quote may be a stored value.
  const reason = cause.message.replace(/(?<!^fts5):.*|\s*['"].*/s, "");
  throw new ViewError(statement, `SQLite says: ${reason}.`, { cause });
}

/**
 * Rethrows an error of a hook's own SQL, where a missing table or column is the hook's mistake. The error may
 * come from a child process.
 */
export function failHookSql(error: unknown): never {
  const missing =
    error instanceof RowgateError && /schema is not the one expected \((.*)\)/s.exec(error.message)?.[1];
  throw missing ? hookSqlError(missing, error.cause) : error;
}
