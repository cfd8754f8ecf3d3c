import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { constants } from "node:os";
import { pipeline } from "node:stream/promises";
import type { BlobOp } from "../blobs/blob-op.js";
import { fileBlob } from "../blobs/file-blob.js";
import type { CellName } from "../blobs/find-cell.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { blobMethods } from "../gateway/library-methods.js";
import { parseExactJson } from "../values/exact-json.js";
import { commandConfig } from "./command-config.js";
import type { ConfigOptions } from "./options.js";
import { startProgress, type Progress } from "./progress.js";
import { UsageError } from "./report-failure.js";
import { withBackend } from "./with-backend.js";

export interface BlobCommand {
  readonly direction: "get" | "put";
  readonly database: string;
  readonly model: string;
  readonly field: string;
  readonly path: string;
}

export interface BlobOptions extends ConfigOptions {
  readonly key: string;
  readonly overwrite?: boolean;
}

export async function transferBlob(command: BlobCommand, options: BlobOptions): Promise<void> {
  const { direction, database, model, field, path } = command;
  const key = readKey(options.key);
  const config = await commandConfig(database, options);
  const progress = startProgress({ label: direction === "get" ? "Saving" : "Storing", unit: "bytes" });
  await withBackend(config, (backend) => {
    const blob = blobMethods(() => backend).blob({ model, field, key });
    return direction === "get" ? get(blob, path, options, progress) : put(blob, path, progress);
  }).finally(() => {
    progress.finish();
  });
}

function readKey(text: string): CellName["key"] {
  try {
    const key = parseExactJson(text);
    if (key !== null && typeof key !== "boolean" && !Array.isArray(key)) return key as CellName["key"];
  } catch {
    // Refused below, like JSON of the wrong shape.
  }
  throw new UsageError(`--key takes a JSON object of the key's fields, such as '{"albumId": 1}'.`);
}

async function get(
  blob: BlobOp,
  path: string,
  { overwrite }: BlobOptions,
  progress: Progress,
): Promise<void> {
  if (path === "-") return pipeline(blob.chunks(), process.stdout, { end: false });
  if (!overwrite && (await stat(path).catch(() => undefined))?.isFile()) {
    throw new RowgateError("CONFLICT", `${JSON.stringify(path)} exists. To replace it, add --overwrite.`);
  }
  // By itself a signal would end the process without the clean-up that removes a half-written file.
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  const length = await blob.length();
  progress.update(0, length);
  await fileBlob(path).replace(counted(blob.chunks(), progress, length));
}

async function put(blob: BlobOp, path: string, progress: Progress): Promise<void> {
  if (path === "-") return blob.replace(counted(process.stdin, progress));
  const file = fileBlob(path);
  const length = await file.length();
  const stats = await stat(path);
  if (stats.isDirectory())
    throw new RowgateError("BAD_INPUT", `${JSON.stringify(path)} is a folder, not a file.`);
  // A pipe has no length, and cannot be read by position.
  await blob.replace(
    stats.isFile() ? counted(file.chunks(), progress, length) : counted(createReadStream(path), progress),
  );
}

async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  progress: Progress,
  total?: number,
): AsyncIterable<Uint8Array> {
  let done = 0;
  for await (const chunk of chunks) {
    progress.update((done += chunk.length), total);
    yield chunk;
  }
}
