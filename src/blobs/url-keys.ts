import { hkdfSync, randomBytes } from "node:crypto";
import type { Config } from "../config/config.js";

interface UrlKeys {
  readonly cipher: Buffer;
  readonly nonce: Buffer;
}

const keysByConfig = new WeakMap<Config, UrlKeys>();

export function needsSignedUrls({ auth, roles, postgres }: Config): boolean {
  return Boolean(auth?.jwt ?? roles ?? postgres?.rowSecurity);
}

/** Undefined if none is configured. URLs then work only on the process that made them. */
export function urlSecretOf({ auth }: Config): string | undefined {
  return auth?.urlSecret ?? auth?.jwt?.secret ?? (process.env.ROWGATE_URL_SECRET || undefined);
}

/** Derived, so that nothing made with them helps to forge a token that shares the secret. */
export function urlKeysOf(config: Config): UrlKeys {
  let keys = keysByConfig.get(config);
  if (!keys) {
    const bytes = Buffer.from(
      hkdfSync("sha256", urlSecretOf(config) ?? randomBytes(32), "", "rowgate blob url 1", 64),
    );
    keysByConfig.set(config, (keys = { cipher: bytes.subarray(0, 32), nonce: bytes.subarray(32) }));
  }
  return keys;
}
