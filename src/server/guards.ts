import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import type { Config } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";

/** Keeps other sites' pages away from the server. For WebSocket upgrades as for plain requests. */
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
