import type { Backend } from "../../backend/backend.js";
import { readRange } from "../../blobs/byte-source.js";
import { withReceivedBytes } from "../../blobs/upload-blob.js";
import { isPipe, openBytes, readChunks, type FileBytes } from "../../formats/rows/text/file-bytes.js";

/** A file's path, its bytes, or a stream of its bytes or its text. */
export type ImportInput = string | Uint8Array | AsyncIterable<Uint8Array | string>;

const chunkSize = 64 * 1024;

/** What can be read only once is taken in whole before `use` runs, so that no transaction waits for its sender. */
export async function withBytes<Result>(
  backend: Backend,
  input: ImportInput,
  checkLength: (length: number) => void,
  use: (source: FileBytes) => Promise<Result>,
): Promise<Result> {
  if (input instanceof Uint8Array || (typeof input === "string" && !(await isPipe(input)))) {
    return use(await openBytes(input));
  }
  const stream = typeof input === "string" ? readChunks(input) : asBytes(input);
  return withReceivedBytes(backend, stream, checkLength, (received) =>
    use({
      async *chunks() {
        for (let start = 0; start < received.length; start += chunkSize) {
          yield await readRange(received, { start, end: Math.min(received.length, start + chunkSize) });
        }
      },
    }),
  );
}

async function* asBytes(chunks: AsyncIterable<Uint8Array | string>): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) yield typeof chunk === "string" ? Buffer.from(chunk) : chunk;
}
