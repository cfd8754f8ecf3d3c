import { createHash, type Hash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Backend } from "../../backend/backend.js";
import type { Caller } from "../../backend/caller.js";
import { decodeBlobId, mayReadBlob, noSuchBlob, type BlobAddress } from "../../blobs/blob-address.js";
import { checkEnd, checkMayWrite, type BlobEdit } from "../../blobs/edit-blob.js";
import { digestOf } from "../../blobs/read-blob.js";
import { uploadBlob } from "../../blobs/upload-blob.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { callerOf, type Exchange } from "../exchange.js";
import { bodyChunks, bodyGone, checkNotCompressed } from "../read-body.js";
import { HttpError } from "../responses.js";
import { entityTag, failedCondition, preconditionFailed } from "./preconditions.js";

/** Answers a PUT. A URL's signature gives no right to write, so only the token counts. */
export async function receiveBlob(exchange: Exchange, backend: Backend, id: string): Promise<void> {
  const { request, response } = exchange;
  const caller = await callerOf(exchange, backend);
  const address = decodeBlobId(caller, "the path", id);
  if (!address) throw noSuchBlob();
  checkMayWrite(caller, address);
  checkBody(request);
  checkEnd(caller, address, Number(request.headers["content-length"] ?? 0));
  const hash = createHash("sha256");
  await uploadBlob(
    caller,
    { address, precondition: preconditionOf(request, caller, address) },
    bodyOf(request, hash),
  );
  // A trigger may have stored other bytes than were sent, and some storage makes its own tags.
  const { triggeredBy, adjustedBy = [] } = address.model.table;
  const knowsTag =
    ![...triggeredBy, ...adjustedBy].includes("update") &&
    !backend.providerOf(address.model).blobs.guardsVersion;
  response.writeHead(204, knowsTag ? { etag: entityTag({ tag: hash.digest("hex") }) } : {}).end();
}

/** Refuses a partial, compressed or form-encoded body, which would otherwise be stored as the blob's bytes. */
function checkBody({ headers, readableDidRead }: IncomingMessage): void {
  if (readableDidRead) throw bodyGone();
  if (headers["content-range"] !== undefined) {
    throw new RowgateError("BAD_INPUT", "PUT replaces the whole blob. To write a part, use writeBlob.");
  }
  checkNotCompressed(headers);
  if (/^multipart\/form-data/i.test(headers["content-type"] ?? "")) {
    throw new HttpError(415, "BAD_INPUT", "The request body is a form. Send the file itself as the body.");
  }
}

function preconditionOf(
  { headers }: IncomingMessage,
  caller: Caller,
  address: BlobAddress,
): BlobEdit["precondition"] {
  const conditions = [headers["if-match"], headers["if-none-match"]].filter((header) => header !== undefined);
  if (conditions.length === 0) return undefined;
  // Otherwise a client could guess at hidden bytes, and learn them from the answer.
  if (!mayReadBlob(caller, address)) {
    throw new RowgateError("FORBIDDEN", "If-Match and If-None-Match need the right to read the blob.");
  }
  const needsTag = conditions.some((header) => header.trim() !== "*");
  return async (current) => {
    const tag =
      current && needsTag ? ((await current.guardedTag()) ?? (await digestOf(caller.backend, current))) : "";
    const failed = failedCondition(headers, current && entityTag({ tag }));
    if (failed) throw preconditionFailed(failed);
  };
}

async function* bodyOf(request: IncomingMessage, hash: Hash): AsyncIterable<Uint8Array> {
  const cutOff = "The connection closed before the whole blob arrived. The old value is unchanged.";
  for await (const chunk of bodyChunks(request, cutOff)) {
    hash.update(chunk);
    yield chunk;
  }
}
