import type { Caller } from "../backend/caller.js";
import { inTransaction } from "../edits/writer.js";
import { sourceOfBytes } from "./byte-source.js";
import { checkEnd, checkMayWrite, editBlob, type BlobEdit } from "./edit-blob.js";
import { withReceivedBytes } from "./receive-bytes.js";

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
