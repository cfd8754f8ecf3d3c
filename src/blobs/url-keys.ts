import { hkdfSync, randomBytes } from "node:crypto";
import type { Config } from "../config/config.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly urlKeys: UrlKeys;
  }
}

export interface UrlKeys {
  readonly cipher: Buffer;
  readonly nonce: Buffer;
}

export function needsSignedUrls({ auth, roles, postgres }: Config): boolean {
  return Boolean(auth?.jwt ?? roles ?? postgres?.rowSecurity);
}

/** Undefined if none is configured. URLs then work only on the process that made them. */
export function urlSecretOf({ auth }: Config): string | undefined {
  return auth?.urlSecret ?? auth?.jwt?.secret ?? (process.env.ROWGATE_URL_SECRET || undefined);
}

/** Derived, so that nothing made with them helps to forge a token that shares the secret. */
export function deriveUrlKeys(config: Config): UrlKeys {
  const secret = urlSecretOf(config) ?? randomBytes(32);
  const bytes = Buffer.from(hkdfSync("sha256", secret, "", "rowgate blob url 1", 64));
  return { cipher: bytes.subarray(0, 32), nonce: bytes.subarray(32) };
}
