import type { IncomingMessage, ServerResponse } from "node:http";
import type { Backend } from "../backend/backend.js";
import { callerFor, type Caller } from "../backend/caller.js";
import type { Claims } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";

/** An HTTP request and its response. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** Without the prefix that the handler is mounted under, and not yet decoded. */
  readonly path: string;
  /** The query string with its question mark, or "". */
  readonly search: string;
  readonly requestId: string;
  /** Where clients reach the handler's root, with no slash at the end. */
  readonly baseUrl: string;
  /** The bearer token's claims, at once if it was seen before. A bad token is `UNAUTHENTICATED`. */
  claims(): Claims | undefined | Promise<Claims | undefined>;
}

export interface Route {
  /** Stands for the path in logs and metrics, since a path can hold a row's key. */
  readonly name: string;
  matches(path: string): boolean;
  /** What it throws is sent as a JSON error. */
  answer(exchange: Exchange): void | Promise<void>;
  /** Called when the server starts to shut down, to end responses that would never end by themselves. */
  drain?(): void | Promise<void>;
}

/** The caller behind a request. Its work is stopped after `timeoutMs`, or when the client goes away. */
export async function callerOf(exchange: Exchange, backend: Backend, timeoutMs?: number): Promise<Caller> {
  const claims = await exchange.claims();
  const lifetime = new Lifetime(timeoutMs);
  const { response } = exchange;
  const endIfCutOff = (): void => {
    if (!response.writableFinished) lifetime.end(new RowgateError("BAD_INPUT", "The client went away."));
  };
  if (response.destroyed) endIfCutOff();
  else response.on("close", endIfCutOff);
  return callerFor(backend, claims, lifetime);
}
