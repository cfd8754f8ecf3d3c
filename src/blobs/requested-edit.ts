import type { Caller } from "../backend/caller.js";
import type { DeferredEdit } from "../edits/apply-edit.js";
import type { Written } from "../edits/edit.js";
import type { Writer } from "../edits/writer.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Session } from "../providers/session.js";
import { decodeBlobId, noSuchBlob, type BlobAddress } from "./blob-address.js";
import { checkCount } from "./blob-op.js";
import { sourceOfBytes } from "./byte-source.js";
import { checkEnd, checkMayWrite, editBlob } from "./edit-blob.js";
import { withReceivedBytes } from "./upload-blob.js";
import { findBlob } from "./stored-blob.js";

/** The arguments of `writeBlob`, or without `offset` those of `replaceBlob`. */
export interface BlobRequest {
  readonly id: string;
  readonly offset?: number;
  /** In base64. */
  readonly data?: string | null;
  readonly from?: string | null;
}

/** Throws for malformed arguments. Whatever depends on the data or on the role is refused when it is applied. */
export function requestedEdit(
  caller: Caller,
  request: BlobRequest,
): DeferredEdit & { readonly address?: BlobAddress } {
  const { id, offset } = request;
  const [data, from] = [request.data ?? undefined, request.from ?? undefined];
  if ((data === undefined) === (from === undefined)) {
    throw new RowgateError("BAD_INPUT", "Give exactly one of data and from.");
  }
  checkCount("offset", offset);
  const address = decodeBlobId(caller, "id", id);
  const origin = from === undefined ? undefined : decodeBlobId(caller, "from", from);

  async function apply(writer: Writer): Promise<Written> {
    if (!address) throw noSuchBlob();
    checkMayWrite(caller, address);
    if (data !== undefined) {
      return editBlob(writer, { address, offset, source: sourceOfBytes(Buffer.from(data, "base64")) });
    }
    if (!origin) throw noSuchBlob(["from"]);
    const { backend, lifetime, identity } = caller;
    const checkLength = (length: number): void => {
      checkEnd(caller, address, (offset ?? 0) + length);
    };
    // Copied out first, as the source may be the target itself.
    const copy = async (session: Session): Promise<Written> => {
      const blob = await findBlob(caller, session, origin, ["from"]);
      checkLength(blob.length);
      return withReceivedBytes(backend, blob.chunks(), checkLength, (source) =>
        editBlob(writer, { address, offset, source }),
      );
    };
    const provider = backend.providerOf(origin.model);
    if (provider === backend.providerOf(address.model)) return copy(writer.transaction);
    return provider.read({ lifetime, identity, snapshot: true, streaming: true, fresh: true }, copy);
  }
  return { kind: "deferred", model: address?.model, address, apply };
}
