import type { IncomingMessage } from "node:http";
import parseRange from "range-parser";
import type { BlobFacts } from "../../blobs/blob-facts.js";
import type { ByteRange } from "../../blobs/blob-op.js";
import { entityTag, failedCondition } from "./preconditions.js";

/** A status, and the bytes that go with it. */
export interface Reply extends ByteRange {
  readonly status: 200 | 206 | 304 | 412 | 416;
}

const nothing = { start: 0, end: 0 };
const wellFormed = /^bytes=(?:\d+-\d*|-\d+)(?:\s*,\s*(?:\d+-\d*|-\d+))*$/i;

/** Answers the conditions and the range of a GET or a HEAD, as RFC 9110 says. */
export function chooseReply({ method, headers }: IncomingMessage, facts: BlobFacts): Reply {
  const { length } = facts;
  const tag = entityTag(facts);
  const failed = failedCondition(headers, tag);
  if (failed) return { status: failed === "If-Match" ? 412 : 304, ...nothing };
  if (method === "HEAD") return { status: 200, ...nothing };

  const all = { status: 200, start: 0, end: length } as const;
  // No date is ever given out, so a date in If-Range never matches.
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
