import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import type { Config } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Exchange } from "./exchange.js";

/** Checks the Host and Origin of requests and WebSocket upgrades, so that other sites' pages cannot call the server. */
export class Guards {
  readonly #hosts = ["localhost", ".localhost"];
  readonly #origins: ReadonlySet<string> | "*";
  #lastAllowedHost: string | undefined;

  constructor({ allowedHosts = [], cors, publicUrl }: Pick<Config, "allowedHosts" | "cors" | "publicUrl">) {
    const own = publicUrl === undefined ? [] : [new URL(publicUrl)];
    for (const host of [...allowedHosts, ...own.map((url) => url.hostname)]) this.allowHost(host);
    const listed = cors?.origins ?? [];
    this.#origins =
      listed === "*" ? "*" : new Set([...listed.map(normalOrigin), ...own.map((url) => url.origin)]);
  }

  /** A name, `*.example.com` or `.example.com` for the names under it, or `*` for any. */
  allowHost(pattern: string): void {
    this.#hosts.push(nameOf(pattern).replace(/^\*\./, "."));
  }

  /** Throws `FORBIDDEN` unless both the host and the origin are allowed. */
  check({ headers: { host, origin } }: IncomingMessage): void {
    if (host === undefined || host !== this.#lastAllowedHost) this.#checkHost(host ?? "");
    if (origin === undefined || this.#origins === "*" || this.#origins.has(origin)) return;
    // Behind a proxy that ends TLS, the scheme that the browser used cannot be seen.
    if (host !== undefined && (origin === `http://${host}` || origin === `https://${host}`)) return;
    throw new RowgateError(
      "FORBIDDEN",
      `Pages from ${quote(origin)} may not call this server. To allow them, add that origin to cors.origins.`,
    );
  }

  #checkHost(host: string): void {
    const name = nameOf(host);
    const matches = (pattern: string): boolean =>
      pattern === "*" || pattern === name || (pattern.startsWith(".") && name.endsWith(pattern));
    // DNS rebinding needs a name, so a bare address is always safe.
    const allowed = isIP(name.replace(/^\[(.*)\]$/, "$1")) !== 0 || this.#hosts.some(matches);
    if (!allowed || !/^([\w.-]+|\[[\da-f:.]+\])$/.test(name)) {
      throw new RowgateError(
        "FORBIDDEN",
        `This server does not answer to the host ${quote(name)}. To allow it, add it to allowedHosts or set publicUrl.`,
      );
    }
    this.#lastAllowedHost = host;
  }
}

const exposedHeaders = "accept-ranges, content-disposition, content-range, etag, retry-after, x-request-id";

/** Adds the headers for an origin that the guards let in. Returns true if it answered a preflight. */
export function applyCors({ request, response }: Exchange, cors: NonNullable<Config["cors"]>): boolean {
  const { origin } = request.headers;
  response.appendHeader("vary", "origin");
  if (origin === undefined) return false;

  // Credentials are never allowed together with the origin "*".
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

function nameOf(host: string): string {
  return host.toLowerCase().replace(/\.?(:\d{1,5})?$/, "");
}

/** As a browser sends it: in lower case, with no default port and no slash. */
function normalOrigin(text: string): string {
  return /^https?:/i.test(text) ? new URL(text).origin : text;
}

function quote(text: string): string {
  return JSON.stringify(text.slice(0, 200));
}
