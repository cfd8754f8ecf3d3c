import { stat } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";

/** More than a tick of the clock by which a file's times are set. */
const tickMs = 20;

/** Changes whenever the file does. Undefined if there is no such file, or it is not a plain one. */
export async function fileVersion(path: string): Promise<string | undefined> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  if (!status?.isFile()) return undefined;
  // A second write within the same tick would leave the same times, so the file is not read until that is over.
  if (Math.abs(Date.now() - Number(status.ctimeMs)) < tickMs) await delay(tickMs);
  return [status.dev, status.ino, status.size, status.mtimeNs, status.ctimeNs].join();
}
