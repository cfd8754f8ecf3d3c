import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { claimOf, claimsIn } from "../access/claims.js";
import type { Caller } from "../backend/caller.js";
import type { Model } from "../catalog/model.js";
import type { Claims, Config } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly urlKeys: UrlKeys;
  }
}

export interface UrlKeys {
  readonly cipher: Buffer;
  readonly nonce: Buffer;
}

export const blobPath = "/blobs/";

// Version 1 of a signature is "1.", then in base64url a nonce, [expiry, claims] sealed for one blob's id, and the tag.
const prefix = "1.";
const cipherName = "aes-256-gcm";
const nonceLength = 12;
const tagLength = 16;
const defaultSeconds = 900;

export function needsSignedUrls({ auth, roles, postgres }: Config): boolean {
  return Boolean(auth?.jwt ?? roles ?? postgres?.rowSecurity);
}

/** Undefined if none is configured. URLs then work only on the process that made them. */
export function urlSecretOf({ auth }: Config): string | undefined {
  return auth?.urlSecret ?? auth?.jwt?.secret ?? (process.env.ROWGATE_URL_SECRET || undefined);
}

/**
 * The keys are derived from the secret, so that a signed URL cannot help to forge a token that uses the same
 * secret.
 */
export function deriveUrlKeys(config: Config): UrlKeys {
  const secret = urlSecretOf(config) ?? randomBytes(32);
  const bytes = Buffer.from(hkdfSync("sha256", secret, "", "rowgate blob url 1", 64));
  return { cipher: bytes.subarray(0, 32), nonce: bytes.subarray(32) };
}

/** Without `baseUrl` or a configured `publicUrl`, the URL is only a path. */
export function blobUrl(caller: Caller, model: Model, id: string, baseUrl: string | undefined): string {
  const { config } = caller.backend;
  const url = (baseUrl ?? config.publicUrl?.replace(/\/$/, "") ?? "") + blobPath + id;
  return needsSignedUrls(config) ? `${url}?signature=${signBlobUrl(caller, model, id)}` : url;
}

/** Lets the holder read one blob as this caller for a while. It shows nothing of the caller. */
function signBlobUrl(caller: Caller, model: Model, id: string): string {
  const keys = caller.backend.urlKeys;
  const content = JSON.stringify([expiryFor(caller), decidingClaims(caller, model)]);
  // The same content gives the same URL, so that a browser's cache can serve it.
  const nonce = createHmac("sha256", keys.nonce).update(`${id} ${content}`).digest().subarray(0, nonceLength);
  const cipher = createCipheriv(cipherName, keys.cipher, nonce).setAAD(Buffer.from(id));
  const sealed = Buffer.concat([nonce, cipher.update(content), cipher.final(), cipher.getAuthTag()]);
  return prefix + sealed.toString("base64url");
}

/** The claims with which to check the rules again. */
export function openBlobSignature(keys: UrlKeys, id: string, signature: string): Claims {
  const sealed = Buffer.from(signature.startsWith(prefix) ? signature.slice(prefix.length) : "", "base64url");
  let content: string;
  try {
    const nonce = sealed.subarray(0, nonceLength);
    const decipher = createDecipheriv(cipherName, keys.cipher, nonce, {
      authTagLength: tagLength,
    });
    decipher.setAAD(Buffer.from(id)).setAuthTag(sealed.subarray(-tagLength));
    content = Buffer.concat([
      decipher.update(sealed.subarray(nonceLength, -tagLength)),
      decipher.final(),
    ]).toString();
  } catch {
    const message =
      "This URL was changed, or was signed with another auth.urlSecret. Query the blob's url again.";
    throw new RowgateError("FORBIDDEN", message);
  }
  const [expiry, claims] = JSON.parse(content) as [number, Claims];
  if (Date.now() / 1000 < expiry) return claims;
  throw new RowgateError("FORBIDDEN", "This URL has expired. Query the blob's url again.");
}

/**
 * Moves in steps of a third of the lifetime, so that a URL stays the same for a while. It never passes the
 * token's expiry.
 */
function expiryFor({ backend, claims }: Caller): number {
  const seconds = backend.config.auth?.urlLifetimeSeconds ?? defaultSeconds;
  const step = seconds / 3;
  const expiry = Math.floor(Date.now() / 1000 / step) * step + seconds;
  return typeof claims.exp === "number" ? Math.min(expiry, claims.exp) : expiry;
}

/** The role, and what its rule reads. A database's policy may read any claim. */
function decidingClaims({ backend, view, claims, identity }: Caller, model: Model): Claims {
  if (identity) return claims;
  const rule = view.models.get(model.name)?.read?.where;
  const names = [backend.config.auth?.jwt?.roleClaim ?? "role", ...claimsIn(rule)];
  return Object.fromEntries(names.map((name) => [name, claimOf(claims, name)]));
}
