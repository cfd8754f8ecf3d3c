import { createHash } from "node:crypto";
import { detectMimeType, sniffLength } from "../formats/mime-type.js";

export interface BlobFacts {
  readonly length: number;
  /** Differs for other bytes. It is their SHA-256 in hexadecimal, unless their storage gave a tag. */
  readonly tag: string;
  readonly mimeType: string;
}

/** Reads all the chunks. `keep` is given each, and may work while the next is fetched. */
export async function learnFacts(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  keep?: (chunk: Uint8Array) => Promise<void>,
): Promise<BlobFacts> {
  const hash = createHash("sha256");
  const start = Buffer.alloc(sniffLength);
  let length = 0;
  let keeping: Promise<void> | undefined;
  for await (const chunk of chunks) {
    await keeping;
    keeping = keep?.(chunk);
    // It is awaited only after the next chunk has come, and must not count as unhandled meanwhile.
    keeping?.catch(() => undefined);
    if (length < sniffLength) start.set(chunk.subarray(0, sniffLength - length), length);
    hash.update(chunk);
    length += chunk.length;
  }
  await keeping;
  return { length, tag: hash.digest("hex"), mimeType: await detectMimeType(start.subarray(0, length)) };
}
