import type { Caller } from "../backend/caller.js";
import type { BlobAddress } from "./blob-address.js";
import { checkCount, rangeWithin, type BlobOp } from "./blob-op.js";
import { holdBlob } from "./hold-blob.js";
import { readBlob } from "./read-blob.js";
import { findBlob, type StoredBlob } from "./stored-blob.js";
import { uploadBlob } from "./upload-blob.js";

/** A cell as a blob. `locate` is asked for each call, since the schema may change between them. */
export function cellBlob(locate: () => { readonly caller: Caller; readonly address: BlobAddress }): BlobOp {
  async function withBlob<Result>(
    use: (blob: StoredBlob, caller: Caller) => Result | Promise<Result>,
  ): Promise<Result> {
    const { caller, address } = locate();
    const options = { lifetime: caller.lifetime, identity: caller.identity, snapshot: true, fresh: true };
    return caller.backend
      .providerOf(address.model)
      .read(options, async (session) => use(await findBlob(caller, session, address), caller));
  }

  async function upload(data: Uint8Array | AsyncIterable<Uint8Array>, offset?: number): Promise<void> {
    checkCount("offset", offset);
    const { caller, address } = locate();
    await uploadBlob(caller, { address, offset }, data);
  }

  return {
    length: () => withBlob(({ length }) => length),
    async read(offset = 0, size) {
      checkCount("offset", offset);
      checkCount("size", size);
      return withBlob((blob, caller) => readBlob(caller, blob, rangeWithin(blob.length, offset, size)));
    },
    async *chunks() {
      const { caller, address } = locate();
      const held = await holdBlob(caller, address);
      try {
        yield* held.chunks;
      } finally {
        held.release();
      }
    },
    write: (offset, data) => upload(data, offset),
    replace: (data) => upload(data),
    copyFrom: (source) => upload(source.chunks()),
  };
}
