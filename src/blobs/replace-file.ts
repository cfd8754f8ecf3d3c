import { randomBytes } from "node:crypto";
import { open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { forgetRemoval, removeAtExit } from "../providers/remove-at-exit.js";

function unlessMissing(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  return undefined;
}

/** Writes beside the file and then renames, so that nobody ever sees a part. It keeps the file's mode and links. */
export async function replaceFile(path: string, data: Uint8Array | AsyncIterable<Uint8Array>): Promise<void> {
  const old = await stat(path).catch(unlessMissing);
  // Renaming onto a device or a pipe would remove it.
  if (old && !old.isFile()) return writeFile(path, data);
  const target = old ? await realpath(path) : path;
  const temporary = join(dirname(target), `.rowgate-${randomBytes(8).toString("hex")}.tmp`);
  removeAtExit(temporary);
  try {
    const file = await open(temporary, "wx", old ? 0o600 : 0o666);
    try {
      await writeFile(file, data);
      if (old) await file.chmod(old.mode);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  } finally {
    forgetRemoval(temporary);
  }
}
