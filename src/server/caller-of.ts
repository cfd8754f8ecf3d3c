import type { Backend } from "../backend/backend.js";
import { callerFor, type Caller } from "../backend/caller.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Exchange } from "./exchange.js";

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
