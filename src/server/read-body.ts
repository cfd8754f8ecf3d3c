import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { Limits } from "../config/config.js";
import { limitExceeded } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { HttpError } from "./responses.js";

/** The body as text. Refuses one that is over `limits.maxBodyBytes`, compressed, or not UTF-8. */
export function readBody(request: IncomingMessage, limits: Limits): Promise<string> {
  return new Promise<Buffer>((resolve, reject) => {
    const { headers } = request;
    if (Number(headers["content-length"]) > limits.maxBodyBytes) throw tooLarge(limits);
    if (request.readableEnded) {
      resolve(bodyReadByFramework(request, limits));
      return;
    }
    if (request.destroyed) throw cutOff();
    checkNotCompressed(headers);

    const chunks: Buffer[] = [];
    let length = 0;
    request.on("data", (chunk: Buffer) => {
      length += chunk.length;
      if (length <= limits.maxBodyBytes) chunks.push(chunk);
      else if (length - chunk.length <= limits.maxBodyBytes) {
        chunks.length = 0;
        reject(tooLarge(limits));
      }
    });
    request.on("end", () => {
      resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));
      chunks.length = 0;
    });
    request.on("error", () => {
      reject(cutOff());
    });
  }).then(decode);
}

function decode(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new RowgateError("BAD_INPUT", "The request body is not valid UTF-8.");
  const text = bytes.toString();
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}

/** A body parser that ran before the handler, such as `express.json()`, leaves its result in `body`. */
function bodyReadByFramework(request: IncomingMessage, limits: Limits): Buffer {
  const body = "body" in request ? request.body : undefined;
  if (body === undefined) throw bodyGone();
  const refuseRounded = (_key: string, value: unknown): unknown => {
    if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    throw new RowgateError("BAD_INPUT", `A body parser may have rounded a long number. ${mountAdvice}`);
  };
  const bytes = Buffer.isBuffer(body)
    ? body
    : Buffer.from(typeof body === "string" ? body : JSON.stringify(body, refuseRounded));
  if (bytes.length > limits.maxBodyBytes) throw tooLarge(limits);
  return bytes;
}

function tooLarge(limits: Limits): RowgateError {
  return limitExceeded(limits, "maxBodyBytes", "The request body is too large");
}

function cutOff(): RowgateError {
  return new RowgateError("BAD_INPUT", "The connection closed before the whole request body arrived.");
}

const mountAdvice = "Mount Rowgate's handler before any body parser.";

/** The error for a body that other middleware has already read. */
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
    // If the reader stops early, the connection must stay open to carry the error response.
    yield* request.iterator({ destroyOnReturn: false });
  } catch (cause) {
    throw new RowgateError("BAD_INPUT", cutOff, { cause });
  }
}
