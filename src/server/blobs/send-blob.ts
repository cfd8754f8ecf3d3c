import { pipeline } from "node:stream/promises";
import type { Backend } from "../../backend/backend.js";
import { decodeBlobId, noSuchBlob } from "../../blobs/blob-address.js";
import { holdBlob } from "../../blobs/hold-blob.js";
import { needsSignedUrls } from "../../blobs/url-keys.js";
import { openBlobSignature } from "../../blobs/url-signature.js";
import type { Claims } from "../../config/config.js";
import { callerOf } from "../caller-of.js";
import type { Exchange } from "../exchange.js";
import { HttpError } from "../http-error.js";
import { chooseReply } from "./choose-reply.js";
import { contentHeaders } from "./content-headers.js";
import { entityTag, preconditionFailed } from "./preconditions.js";

/** Answers a GET or a HEAD. */
export async function sendBlob(exchange: Exchange, backend: Backend, id: string): Promise<void> {
  const { request, response } = exchange;
  const caller = await callerOf(asSigner(exchange, backend, id), backend);
  const address = decodeBlobId(caller, "the path", id);
  if (!address) throw noSuchBlob();

  const held = await holdBlob(caller, address, (facts) => chooseReply(request, facts));
  try {
    const { facts } = held;
    const { length } = facts;
    const { status, start, end } = chooseReply(request, facts);
    if (status === 412) throw preconditionFailed("If-Match");
    if (status === 416) {
      const message = `The range is outside the blob, which has ${String(length)} bytes.`;
      throw new HttpError(416, "BAD_INPUT", message, { "content-range": `bytes */${String(length)}` });
    }
    response.writeHead(status, {
      etag: entityTag(facts),
      // The address stays when the bytes or the rights change, so a cache must ask each time.
      "cache-control": "private, no-cache",
      "accept-ranges": "bytes",
      ...(status !== 304 && contentHeaders(facts.mimeType)),
      ...(status !== 304 && { "content-length": status === 206 ? end - start : length }),
      ...(status === 206 && {
        "content-range": `bytes ${String(start)}-${String(end - 1)}/${String(length)}`,
      }),
    });
    if (start === end) response.end();
    else await pipeline(held.chunks, response);
  } finally {
    held.release();
  }
}

/** A signature stands in for the token of whoever was given the URL. */
function asSigner(exchange: Exchange, { config, urlKeys }: Backend, id: string): Exchange {
  const signature = needsSignedUrls(config) ? new URLSearchParams(exchange.search).get("signature") : null;
  if (signature === null) return exchange;
  const { request, response, path, search, requestId, baseUrl } = exchange;
  const claims = (): Claims => openBlobSignature(urlKeys, id, signature);
  return { request, response, path, search, requestId, baseUrl, claims };
}
