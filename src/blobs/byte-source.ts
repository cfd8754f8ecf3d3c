import type { FileHandle } from "node:fs/promises";
import { RowgateError } from "../errors/rowgate-error.js";
import { chunkSize, type ByteSource } from "../providers/blob-store.js";
import type { ByteRange } from "./blob-op.js";

export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return {
    length: bytes.length,
    readInto(target, position) {
      target.set(bytes.subarray(position, position + target.length));
      return Promise.resolve();
    },
  };
}

export function sourceOfFile(file: FileHandle, length: number): ByteSource {
  return {
    length,
    async readInto(target, position) {
      for (let filled = 0; filled < target.length;) {
        const { bytesRead } = await file.read(target, filled, target.length - filled, position + filled);
        if (bytesRead === 0) throw fileChanged();
        filled += bytesRead;
      }
    },
  };
}

export function fileChanged(): RowgateError {
  return new RowgateError("CONFLICT", "The file changed while it was being read. Try again.");
}

export async function readRange(source: ByteSource, { start, end }: ByteRange): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(end - start);
  await source.readInto(bytes, start);
  return bytes;
}

export async function* chunksOf(source: ByteSource, { start, end }: ByteRange): AsyncIterable<Uint8Array> {
  for (let position = start; position < end; position += chunkSize) {
    yield await readRange(source, { start: position, end: Math.min(end, position + chunkSize) });
  }
}

export async function gather(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const chunk of chunks) pieces.push(chunk);
  return Buffer.concat(pieces);
}

/** One call of `write` may write only a part, as when the disk is nearly full. */
export async function writeFully(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let written = 0; written < bytes.length;) {
    written += (await file.write(bytes, written, bytes.length - written, position + written)).bytesWritten;
  }
}
