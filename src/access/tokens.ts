import { LRUCache } from "lru-cache";
import type { AuthConfig, Claims } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { VerifyToken } from "./tokens-verifier.js";

/** From an `Authorization` header to its claims: at once, and the same frozen object, for a token seen before. */
export type Authenticate = (authorization: string | undefined) => Claims | undefined | Promise<Claims>;

interface Verified {
  readonly claims: Claims;
  /** On the clock of `Date.now()`. */
  readonly trustedUntil: number;
}

/** A key can be withdrawn from a key set, so what it signed is checked again after this long. */
const keySetTrustMs = 5 * 60_000;

/** Without `jwt`, no request has claims: its header may be meant for a proxy. */
export function createAuthenticate(jwt: AuthConfig["jwt"]): Authenticate {
  if (!jwt) return () => undefined;
  const cache = new LRUCache<string, Verified>({
    max: 10_000,
    maxSize: 8 * 1024 * 1024,
    sizeCalculation: (_verified, header) => header.length,
  });
  const trustMs = jwt.jwksUrl === undefined ? Infinity : keySetTrustMs;
  let verifier: Promise<VerifyToken> | undefined;

  const verify = async (header: string): Promise<Claims> => {
    const token = /^Bearer +(\S+)$/i.exec(header)?.[1];
    if (token === undefined) {
      throw new RowgateError("UNAUTHENTICATED", 'The Authorization header must be "Bearer" and a token.');
    }
    verifier ??= import("./tokens-verifier.js").then(({ createVerifier }) => createVerifier(jwt));
    const claims = freeze(await (await verifier)(token));
    const expiry = typeof claims.exp === "number" ? claims.exp * 1000 : Infinity;
    cache.set(header, { claims, trustedUntil: Math.min(expiry, Date.now() + trustMs) });
    return claims;
  };

  return (header) => {
    if (header === undefined || header === "") return undefined;
    const verified = cache.get(header);
    return verified && Date.now() < verified.trustedUntil ? verified.claims : verify(header);
  };
}

/** Requests share the claims, so one request's hook must not be able to change them. */
function freeze<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}
