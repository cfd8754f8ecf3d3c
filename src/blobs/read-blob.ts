import type { Backend } from "../backend/backend.js";
import type { Caller } from "../backend/caller.js";
import type { ByteRange } from "./blob-op.js";
import { gather, readRange } from "./byte-source.js";
import { smallBlobLength, type StoredBlob } from "./stored-blob.js";

/**
 * Some storage loads the whole blob for any part. There, the second part makes a temporary copy, so that reading
 * on takes linear time.
 */
export async function readBlob(
  { backend, lifetime }: Caller,
  blob: StoredBlob,
  range: ByteRange,
): Promise<Buffer> {
  const size = range.end - range.start;
  const isPart = blob.length > smallBlobLength && size > 0 && size < blob.length;
  const version = isPart && !(await blob.seeks()) ? await blob.version() : undefined;
  // Time must be left to read the part by itself, or a value that is slow to copy could never be read.
  const until = lifetime.deadline - backend.limits.timeoutMs / 3;
  const copy = version === undefined ? undefined : await backend.blobCache.copyForParts(blob, version, until);
  if (!copy) return gather(blob.chunks(range));
  try {
    return await readRange(copy.file, range);
  } finally {
    copy.file.release();
  }
}

export async function digestOf(backend: Backend, blob: StoredBlob): Promise<string> {
  const version = blob.length > smallBlobLength ? await blob.version() : undefined;
  return (await backend.blobCache.factsOf(blob, version)).tag;
}
