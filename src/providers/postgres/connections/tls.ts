import { createPrivateKey, X509Certificate } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { delimiter, join } from "node:path";
import {
  createSecureContext,
  rootCertificates,
  type ConnectionOptions,
  type SecureContext,
  type SecureContextOptions,
} from "node:tls";
import { isDeepStrictEqual } from "node:util";
import { ConnectFailure } from "../errors/connect-error.js";
import type { OptionalFile, TlsSettings } from "./settings.js";

/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep the authorities that they trust. */
const systemBundles = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

function unreadable(path: string, error: unknown): ConnectFailure {
  const { code = "unknown cause" } = error as NodeJS.ErrnoException;
  return new ConnectFailure("tls", `"${path}" cannot be read (${code}).`, error);
}

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw unreadable(path, error);
  }
}

/** The files of a folder that `openssl rehash` has prepared. */
function hashedFiles(folder: string, names: RegExp): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (names.test(name) ? join(folder, name) : []));
  } catch (error) {
    throw unreadable(folder, error);
  }
}

function pemBlocks(contents: readonly (Buffer | undefined)[]): string[] {
  return contents.flatMap((content) => content?.toString().match(/-----BEGIN [^]+?-----END .+?-----/g) ?? []);
}

/** The authorities that OpenSSL would trust on this machine, and those that Node does. */
function systemRoots(): string[] {
  const { SSL_CERT_FILE, SSL_CERT_DIR = "", NODE_EXTRA_CA_CERTS } = process.env;
  const folders = SSL_CERT_DIR.split(delimiter).filter(Boolean);
  const paths = [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : systemBundles),
    ...(NODE_EXTRA_CA_CERTS ? [NODE_EXTRA_CA_CERTS] : []),
    ...folders.flatMap((folder) => hashedFiles(folder, /^[\da-f]{8}\.\d+$/)),
  ];
  return [...new Set([...rootCertificates, ...pemBlocks(paths.map(readIfPresent))])];
}

/** libpq's rule. Unlike Node's, it lets an IP address match a certificate that gives it as a name. */
function checkName(host: string, certificate: X509Certificate): Error | undefined {
  const { subjectAltName = "", subject } = certificate;
  const matched = isIP(host)
    ? (certificate.checkIP(host) ??
      certificate.checkHost(host, {
        subject: subjectAltName.includes("IP Address:") ? "never" : "always",
        wildcards: false,
      }))
    : certificate.checkHost(host.replace(/\.$/, ""), { partialWildcards: false });
  if (matched !== undefined) return undefined;
  const names = subjectAltName || subject.replaceAll("\n", ", ");
  const reason = `its certificate is for ${names}, not for "${host}". Connect by that name, or use sslmode=verify-ca.`;
  return new ConnectFailure("tls", reason);
}

/** Turns the `ssl…` settings into Node's. The files are read for each connection, so renewed ones are used. */
export class Tls {
  /** Whether the latest options verify the server's certificate. */
  verifies = false;
  #last: { readonly options: SecureContextOptions; readonly context: SecureContext } | undefined;

  constructor(
    private readonly settings: TlsSettings,
    private readonly warn: (message: string) => void,
  ) {}

  optionsFor(host: string): ConnectionOptions {
    const { mode, sendsName, isDirect, minVersion, maxVersion } = this.settings;
    const ownRoots = mode === "no-verify" ? undefined : this.#ownRoots();
    const ca = ownRoots ?? (mode.startsWith("verify-") ? systemRoots() : undefined);
    // A public authority vouches for anyone, so its word is worth nothing without the name.
    const checksName = mode === "verify-full" || (mode === "verify-ca" && !ownRoots);
    const crl = ca && this.#revocations();
    this.verifies = ca !== undefined;
    return {
      secureContext: this.#contextOf({ ca, crl, ...this.#identity(), minVersion, maxVersion }),
      rejectUnauthorized: this.verifies,
      checkServerIdentity: (_, { raw }) =>
        checksName ? checkName(host, new X509Certificate(raw)) : undefined,
      servername: sendsName && !isIP(host) ? host : undefined,
      ALPNProtocols: isDirect ? ["postgresql"] : undefined,
    };
  }

  #read(file: OptionalFile | undefined, keyword: string): Buffer | undefined {
    if (!file) return undefined;
    let content: Buffer | undefined;
    try {
      content = readIfPresent(file.path);
    } catch (error) {
      // A service often runs with another user's HOME, which it may not enter.
      if (file.isNamed || existsSync(file.path)) throw error;
    }
    if (!content && file.isNamed) this.warn(`${keyword} has no effect, as "${file.path}" does not exist.`);
    return content;
  }

  #ownRoots(): string[] | undefined {
    const { roots, mode } = this.settings;
    if (roots === "system") return undefined;
    if (roots.isNamed && mode.startsWith("verify-") && !readIfPresent(roots.path))
      throw new ConnectFailure("tls", `the sslrootcert file "${roots.path}" does not exist.`);
    const content = this.#read(roots, "sslrootcert");
    if (!content) return undefined;
    const blocks = pemBlocks([content]).filter((block) => block.includes("CERTIFICATE-----"));
    if (blocks.length > 0) return blocks;
    throw new ConnectFailure("tls", `the sslrootcert file "${roots.path}" holds no certificate in PEM form.`);
  }

  #revocations(): string[] {
    const { revocations, revocationFolder } = this.settings;
    const more = revocationFolder === undefined ? [] : hashedFiles(revocationFolder, /^[\da-f]{8}\.r\d+$/);
    return pemBlocks([this.#read(revocations, "sslcrl"), ...more.map(readIfPresent)]);
  }

  #identity(): Pick<SecureContextOptions, "cert" | "key"> {
    const { certificate, keyPath, passphrase } = this.settings;
    const cert = this.#read(certificate, "sslcert");
    if (!cert) return {};
    const key = readIfPresent(keyPath);
    if (!key)
      throw new ConnectFailure(
        "tls",
        `the client certificate has no key: sslkey "${keyPath}" does not exist.`,
      );
    try {
      const format = key.includes("-----BEGIN") ? "pem" : "der";
      const opened = createPrivateKey({ key, format, type: "pkcs8", passphrase: passphrase ?? "" });
      return { cert, key: opened.export({ format: "pem", type: "pkcs8" }) };
    } catch (error) {
      const reason = `the sslkey file "${keyPath}" holds no private key, or sslpassword is wrong or missing.`;
      throw new ConnectFailure("tls", reason, error);
    }
  }

  /** Loading the system's authorities blocks the process for tens of milliseconds, so it is not repeated. */
  #contextOf(options: SecureContextOptions): SecureContext {
    try {
      if (!this.#last || !isDeepStrictEqual(this.#last.options, options))
        this.#last = { options, context: createSecureContext(options) };
      return this.#last.context;
    } catch (error) {
      const { reason, message } = error as Error & { reason?: string };
      throw new ConnectFailure(
        "tls",
        `sslcert, sslkey or sslcrl cannot be used (${reason ?? message}).`,
        error,
      );
    }
  }
}
