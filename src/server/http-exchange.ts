import { randomBytes } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import type { Authenticate } from "../access/tokens.js";
import type { Claims } from "../config/config.js";
import type { Exchange } from "./exchange.js";

/** What all the requests of one handler share. */
export interface HandlerSettings {
  /** The configured `publicUrl` and its path, each with no slash at the end. */
  readonly publicUrl: { readonly href: string; readonly path: string } | undefined;
  readonly authenticate: Authenticate;
}

export function parsePublicUrl(text: string | undefined): HandlerSettings["publicUrl"] {
  if (text === undefined) return undefined;
  const url = new URL(text);
  const path = url.pathname.replace(/\/$/, "");
  return { href: url.origin + path, path };
}

const processId = randomBytes(4).toString("hex");
let requestCount = 0;

/** Computes `requestId` and `baseUrl` on demand, as most requests need neither. */
export class HttpExchange implements Exchange {
  readonly path: string;
  readonly search: string;
  readonly #settings: HandlerSettings;
  #requestId: string | undefined;

  constructor(
    readonly request: IncomingMessage,
    readonly response: ServerResponse,
    settings: HandlerSettings,
  ) {
    const target = request.url ?? "/";
    const path = pathOf(target);
    const prefix = settings.publicUrl?.path;
    // Some proxies and routers pass their prefix on, and others take it off.
    this.path = prefix && `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) || "/" : path;
    this.search = target.slice(path.length);
    this.#settings = settings;
  }

  get requestId(): string {
    if (this.#requestId === undefined) {
      const given = this.request.headers["x-request-id"];
      const usable = typeof given === "string" && /^[\w.:-]{1,64}$/.test(given);
      this.#requestId = usable ? given : `${processId}-${(++requestCount).toString(36)}`;
    }
    return this.#requestId;
  }

  get baseUrl(): string {
    return this.#settings.publicUrl?.href ?? originOf(this.request) + this.#mountPrefix();
  }

  claims(): Claims | undefined | Promise<Claims | undefined> {
    return this.#settings.authenticate(this.request.headers.authorization);
  }

  /** Express and Fastify's middleware take the prefix off `url`, and keep the whole in `originalUrl`. */
  #mountPrefix(): string {
    if (!("originalUrl" in this.request) || typeof this.request.originalUrl !== "string") return "";
    const whole = pathOf(this.request.originalUrl);
    return whole.endsWith(this.path) ? whole.slice(0, -this.path.length) : whole;
  }
}

function pathOf(target: string): string {
  const mark = target.indexOf("?");
  return mark === -1 ? target : target.slice(0, mark);
}

/** The scheme and host by which the client reached the server. */
export function originOf({ headers, socket }: IncomingMessage): string {
  const isSecure = "encrypted" in socket || headers["x-forwarded-proto"] === "https";
  return `${isSecure ? "https" : "http"}://${headers.host ?? "localhost"}`;
}

/** A Fetch API request for the same address, with no body. It is what Yoga's plugins and contexts hold. */
export function fetchRequestOf(
  request: IncomingMessage,
  method: string | undefined,
  given: IncomingHttpHeaders,
  signal?: AbortSignal,
): Request {
  const headers = new Headers();
  for (const [name, value] of Object.entries(given)) {
    // HTTP/2's pseudo-headers are not valid names.
    if (value !== undefined && !name.startsWith(":")) headers.set(name, String(value));
  }
  const target = "originalUrl" in request ? String(request.originalUrl) : (request.url ?? "/");
  return new Request(originOf(request) + target, { method, headers, signal });
}
