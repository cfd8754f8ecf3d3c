import type { OutgoingHttpHeaders, IncomingMessage } from "node:http";
import { pipeline } from "node:stream/promises";
import parseRange from "range-parser";
import type { Backend } from "../../backend/backend.js";
import { decodeBlobId, noSuchBlob } from "../../blobs/blob-address.js";
import type { BlobFacts } from "../../blobs/blob-facts.js";
import type { ByteRange } from "../../blobs/blob-op.js";
import { holdBlob } from "../../blobs/hold-blob.js";
import { needsSignedUrls, openBlobSignature } from "../../blobs/blob-url.js";
import type { Claims } from "../../config/config.js";
import { callerOf, type Exchange } from "../exchange.js";
import { HttpError } from "../responses.js";
import { entityTag, failedCondition, preconditionFailed } from "./preconditions.js";

/** Answers a GET or a HEAD. */
export async function sendBlob(exchange: Exchange, backend: Backend, id: string): Promise<void> {
  const { request, response } = exchange;
  const caller = await callerOf(withSignedClaims(exchange, backend, id), backend);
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
function withSignedClaims(exchange: Exchange, { config, urlKeys }: Backend, id: string): Exchange {
  const signature = needsSignedUrls(config) ? new URLSearchParams(exchange.search).get("signature") : null;
  if (signature === null) return exchange;
  const { request, response, path, search, requestId, baseUrl } = exchange;
  const claims = (): Claims => openBlobSignature(urlKeys, id, signature);
  return { request, response, path, search, requestId, baseUrl, claims };
}

/** A status, and the bytes that go with it. */
interface Reply extends ByteRange {
  readonly status: 200 | 206 | 304 | 412 | 416;
}

const nothing = { start: 0, end: 0 };
const wellFormed = /^bytes=(?:\d+-\d*|-\d+)(?:\s*,\s*(?:\d+-\d*|-\d+))*$/i;

/** Answers the conditions and the range of a GET or a HEAD, as RFC 9110 says. */
function chooseReply({ method, headers }: IncomingMessage, facts: BlobFacts): Reply {
  const { length } = facts;
  const tag = entityTag(facts);
  const failed = failedCondition(headers, tag);
  if (failed) return { status: failed === "If-Match" ? 412 : 304, ...nothing };
  if (method === "HEAD") return { status: 200, ...nothing };

  const all = { status: 200, start: 0, end: length } as const;
  // Responses have no Last-Modified, so a date in If-Range never matches.
  const { range, "if-range": ifRange = tag } = headers;
  if (range === undefined || ifRange !== tag || !wellFormed.test(range) || length === 0) return all;
  // The parser refuses a suffix that is longer than the value, which means all of it.
  const bounded = range.replace(/(?<=[=,]\s*-)\d+/g, (suffix) => String(Math.min(Number(suffix), length)));
  const ranges = parseRange(length, bounded, { combine: true });
  if (typeof ranges === "number") return { status: 416, ...nothing };
  const [first, second] = ranges;
  // A server may answer several separate ranges with the whole.
  return first && !second ? { status: 206, start: first.start, end: first.end + 1 } : all;
}

/** Types that a browser displays without running scripts. Its viewers for some of them fail in a sandbox. */
const passive = /^(?:(?:image|audio|video)\/(?!.*xml)|application\/pdf$|text\/plain$)/;

/** Anyone may have stored the bytes, so they must never run as a page of this origin. */
function contentHeaders(mimeType: string): OutgoingHttpHeaders {
  return {
    "content-type": mimeType.startsWith("text/") ? `${mimeType}; charset=utf-8` : mimeType,
    "x-content-type-options": "nosniff",
    // A signed address must not pass to whatever a document links to.
    "referrer-policy": "no-referrer",
    ...(passive.test(mimeType)
      ? { "content-security-policy": "script-src 'none'" }
      : { "content-security-policy": "sandbox; default-src 'none'", "content-disposition": "attachment" }),
  };
}
