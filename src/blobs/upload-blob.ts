import type { Backend } from "../backend/backend.js";
import type { Caller } from "../backend/caller.js";
import { inTransaction } from "../edits/writer.js";
import type { ByteSource } from "../providers/blob-store.js";
import { sourceOfBytes } from "./byte-source.js";
import { checkEnd, checkMayWrite, editBlob, type BlobEdit } from "./edit-blob.js";
import type { SpoolFile } from "./spool.js";
import { smallBlobLength } from "./stored-blob.js";

/** Writes in a transaction of its own, which begins only when all the bytes have come. */
export async function uploadBlob(
  caller: Caller,
  edit: Omit<BlobEdit, "source">,
  data: Uint8Array | AsyncIterable<Uint8Array>,
): Promise<void> {
  const { backend } = caller;
  const { address } = edit;
  checkMayWrite(caller, address);
  const store = async (source: BlobEdit["source"]): Promise<void> => {
    const provider = backend.providerOf(address.model);
    await inTransaction(caller, provider, { dryRun: false }, (writer) =>
      editBlob(writer, { ...edit, source }),
    );
  };
  if (data instanceof Uint8Array) return store(sourceOfBytes(data));
  return withReceivedBytes(backend, data, checkEnd.bind(undefined, caller, address), store);
}

/**
 * Takes in all the chunks before `use` runs, so that no transaction waits for their sender.
 * `checkLength` throws to refuse what has grown too long.
 */
export async function withReceivedBytes<Result>(
  backend: Backend,
  chunks: AsyncIterable<Uint8Array>,
  checkLength: (length: number) => void,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  let file: SpoolFile | undefined;
  const buffer = Buffer.allocUnsafe(smallBlobLength);
  let filled = 0;
  try {
    for await (const chunk of chunks) {
      if (!(chunk instanceof Uint8Array)) throw new TypeError("A blob's chunks must be bytes, not text.");
      checkLength((file?.length ?? 0) + filled + chunk.length);
      if (filled + chunk.length > buffer.length) {
        file ??= await backend.spool.create();
        await file.append(buffer.subarray(0, filled));
        filled = 0;
      }
      if (file && chunk.length > buffer.length) {
        await file.append(chunk);
      } else {
        buffer.set(chunk, filled);
        filled += chunk.length;
      }
    }
    await file?.append(buffer.subarray(0, filled));
    return await use(file ?? sourceOfBytes(buffer.subarray(0, filled)));
  } finally {
    file?.release();
  }
}
