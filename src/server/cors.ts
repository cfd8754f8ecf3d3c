import type { Config } from "../config/config.js";
import type { Exchange } from "./exchange.js";

const exposedHeaders = "accept-ranges, content-disposition, content-range, etag, retry-after, x-request-id";

/** Adds the headers for an origin that the guards let in. Returns true if it answered a preflight. */
export function applyCors({ request, response }: Exchange, cors: NonNullable<Config["cors"]>): boolean {
  const { origin } = request.headers;
  response.appendHeader("vary", "origin");
  if (origin === undefined) return false;

  // Cookies are never opened to every site at once.
  const anyOrigin = cors.origins === "*";
  response.setHeader("access-control-allow-origin", anyOrigin ? "*" : origin);
  if (cors.credentials && !anyOrigin) response.setHeader("access-control-allow-credentials", "true");

  if (request.method !== "OPTIONS" || request.headers["access-control-request-method"] === undefined) {
    response.setHeader("access-control-expose-headers", exposedHeaders);
    return false;
  }
  response.appendHeader("vary", "access-control-request-headers");
  response.writeHead(204, {
    "access-control-allow-methods": "GET, HEAD, POST, PUT",
    "access-control-allow-headers": request.headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "7200",
  });
  response.end();
  return true;
}
