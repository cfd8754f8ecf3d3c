import { statSync, type BigIntStats } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { RowgateError } from "../../../errors/rowgate-error.js";

export const smallestPage = 512;

/** Undefined if no file can be reached at the path. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isSameFile(left: BigIntStats | undefined, right: BigIntStats | undefined): boolean {
  return left !== undefined && left.ino === right?.ino && left.dev === right.dev;
}

export function isUnchanged(left: BigIntStats, right: BigIntStats): boolean {
  return left.mtimeNs === right.mtimeNs && left.size === right.size;
}

export function cannotOpen(path: string, reason: string): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", `Cannot open the database ${path}. ${reason}`);
}

const allows = (path: string, mode: number): Promise<boolean> =>
  access(path, mode).then(
    () => true,
    () => false,
  );

/**
 * Checks the file without opening it, because closing any descriptor would drop the locks that this process
 * holds on it.
 */
export async function checkFile(path: string): Promise<{ readonly writable: boolean }> {
  const status = await stat(path).catch((error: unknown) => {
    const isDenied = (error as NodeJS.ErrnoException).code === "EACCES";
    throw cannotOpen(
      path,
      isDenied ? "Permission to enter its folder is denied." : "The file does not exist.",
    );
  });
  if (status.isDirectory()) throw cannotOpen(path, "It is a folder. Name the SQLite file itself.");
  // SQLite would take a file of one byte for an empty database, and overwrite it.
  if (!status.isFile() || (status.size > 0 && status.size < smallestPage)) {
    throw cannotOpen(path, "The file is not a SQLite database.");
  }
  if (!(await allows(path, constants.R_OK))) throw cannotOpen(path, "Permission to read it is denied.");
  return { writable: await allows(path, constants.W_OK) };
}
