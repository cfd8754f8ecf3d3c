import type { IncomingMessage } from "node:http";
import { RowgateError } from "../errors/rowgate-error.js";
import { HttpError } from "./http-error.js";

export const mountAdvice = "Mount Rowgate's handler before any body parser.";

/** For a body that something else has read before the handler. */
export function bodyGone(): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", `The request body is gone. ${mountAdvice}`);
}

export function checkNotCompressed(headers: IncomingMessage["headers"]): void {
  if ((headers["content-encoding"] ?? "identity") === "identity") return;
  throw new HttpError(415, "BAD_INPUT", "The request body is compressed. Send it without Content-Encoding.");
}

/** A body of any length, in chunks. `cutOff` is the message for one that stops short. */
export async function* bodyChunks(request: IncomingMessage, cutOff: string): AsyncIterable<Uint8Array> {
  try {
    // The connection must outlive a refusal, to carry it.
    yield* request.iterator({ destroyOnReturn: false });
  } catch (cause) {
    throw new RowgateError("BAD_INPUT", cutOff, { cause });
  }
}
