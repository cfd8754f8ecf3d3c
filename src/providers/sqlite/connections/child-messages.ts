import Sqlite from "better-sqlite3";
import { RowgateError, type ErrorCode } from "../../../errors/rowgate-error.js";
import { ConstraintError, type Violation } from "../../constraint-error.js";
import { driverErrorOf } from "../errors/translate-error.js";
import { Busy, type Commands, type ConnectionSettings } from "./connection.js";

export interface Request {
  readonly settings: ConnectionSettings;
  readonly isStale: boolean;
  readonly command: keyof Commands;
  readonly parameters: readonly unknown[];
}

export interface Reply {
  readonly result?: unknown;
  readonly failure?: Failure;
  readonly inTransaction: boolean;
  readonly tookMs: number;
}

/** An error as plain data: its class does not survive the trip between processes. */
interface Failure {
  readonly message: string;
  readonly busy?: boolean;
  readonly code?: ErrorCode;
  readonly violation?: Violation;
  readonly driver?: { readonly message: string; readonly code: string };
}

export function packError(error: unknown): Failure {
  const found = driverErrorOf(error);
  const driver = found && { message: found.message, code: found.code };
  if (!(error instanceof RowgateError))
    return { message: String(error), busy: error instanceof Busy, driver };
  const violation = error instanceof ConstraintError ? error.violation : undefined;
  return { message: error.message, code: error.code, violation, driver };
}

export function unpackError({ message, busy, code, violation, driver }: Failure): Error {
  const cause = driver && new Sqlite.SqliteError(driver.message, driver.code);
  if (!code) return busy ? new Busy() : (cause ?? new Error(message));
  if (!violation) return new RowgateError(code, message, { cause });
  return new ConstraintError(code as ConstraintError["code"], message, violation, { cause });
}
