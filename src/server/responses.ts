import type { OutgoingHttpHeaders, ServerResponse, IncomingMessage } from "node:http";
import { RowgateError, type ErrorCode } from "../errors/rowgate-error.js";
import type { Logger } from "./create-logger.js";
import type { Exchange } from "./exchange.js";

const statuses: Readonly<Record<ErrorCode, number>> = {
  BAD_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  UNIQUE: 409,
  FOREIGN_KEY: 409,
  LIMIT_EXCEEDED: 413,
  REQUIRED: 422,
  INVALID: 422,
  CHECK: 422,
  REJECTED: 422,
  TOO_MANY: 422,
  BAD_CONFIGURATION: 500,
  BAD_STORED_VALUE: 500,
  // Not 502 or 503, after which proxies and clients try again.
  OUTCOME_UNKNOWN: 500,
  INTERNAL: 500,
  UNAVAILABLE: 503,
  TIMEOUT: 504,
};

/** Headers that a route may have set for the answer that it then failed to give. */
const contentHeaders = ["content-disposition", "content-encoding", "content-range", "etag"];
const discardTimeoutMs = 5000;

/** A refusal that needs another HTTP status than its code implies, or headers of its own. */
export class HttpError extends RowgateError {
  constructor(
    readonly status: number,
    code: ErrorCode,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(code, message);
  }
}

export function requireMethod(method: string | undefined, allowed: readonly string[]): void {
  if (method !== undefined && allowed.includes(method)) return;
  const allow = allowed.join(", ");
  throw new HttpError(405, "BAD_INPUT", `This address takes only these methods: ${allow}.`, { allow });
}

/** Sends a whole response that no cache keeps and no browser takes for another type. */
export function sendText(
  response: ServerResponse,
  status: number,
  contentType: string,
  body: string | Buffer,
  headers: OutgoingHttpHeaders = {},
): void {
  response.writeHead(status, {
    "content-type": `${contentType}; charset=utf-8`,
    "content-length": Buffer.byteLength(body),
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    ...headers,
  });
  response.end(body);
}

/** Answers with a `RowgateError` as JSON. Anything else is logged, and the client learns only the request's id. */
export function sendError(exchange: Exchange, thrown: unknown, logger: Logger): RowgateError {
  const { request, response, requestId } = exchange;
  const error =
    thrown instanceof RowgateError
      ? thrown
      : new RowgateError("INTERNAL", `The server failed. Its log has the cause, under request ${requestId}.`);
  const status = error instanceof HttpError ? error.status : statuses[error.code];

  const clientLeft = response.destroyed && isDisconnection(thrown);
  const level = clientLeft || status < 500 ? "debug" : error.code === "INTERNAL" ? "error" : "warn";
  logger[level]({ requestId, err: thrown }, "A request failed");

  if (response.headersSent) {
    // Cutting the connection is the only way left to say that the body is not whole.
    if (!response.writableEnded) response.destroy();
    return error;
  }
  for (const name of contentHeaders) response.removeHeader(name);
  const body = JSON.stringify({ errors: [{ message: error.message, extensions: { code: error.code } }] });
  sendText(response, status, "application/json", body, {
    "x-request-id": requestId,
    ...(status === 401 && { "www-authenticate": "Bearer" }),
    ...(status === 503 && { "retry-after": "1" }),
    ...(error instanceof HttpError && error.headers),
  });
  if (!request.complete) discardBody(request);
  return error;
}

function isDisconnection(thrown: unknown): boolean {
  const code = thrown instanceof Error && "code" in thrown ? thrown.code : undefined;
  return code === "ERR_STREAM_PREMATURE_CLOSE" || code === "ECONNRESET" || code === "EPIPE";
}

/** A client that is cut off while it sends never reads the refusal, so it gets a little time to finish. */
function discardBody(request: IncomingMessage): void {
  const { socket } = request;
  const timer = setTimeout(() => {
    if (!request.complete) socket.destroy();
  }, discardTimeoutMs).unref();
  request.once("end", () => {
    clearTimeout(timer);
  });
  request.resume();
}
