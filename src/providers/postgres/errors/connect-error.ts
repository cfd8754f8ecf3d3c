import pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { isSocketFolder, type Server, type Settings } from "../connections/settings.js";

/** How far an attempt got: to a suitable server, through the TLS handshake, through the login, into a session. */
export type Stage = "reach" | "tls" | "login" | "session";

/** Why one attempt failed. The message continues the sentence "Cannot connect to …:". */
export class ConnectFailure extends Error {
  constructor(
    readonly stage: Stage,
    reason: string,
    cause?: unknown,
  ) {
    super(reason, { cause });
  }

  get allowsNextServer(): boolean {
    return this.stage === "reach";
  }

  /** Whether `sslmode=allow` and `prefer` go on to their second choice. */
  get allowsOtherEncryption(): boolean {
    return this.stage === "tls" || this.stage === "login";
  }
}

const networkCauses: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing is listening there",
  ENOENT: "nothing is listening there",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ETIMEDOUT: "it did not answer",
  EHOSTUNREACH: "there is no route to it",
  ENETUNREACH: "there is no route to it",
  ECONNRESET: "the connection was closed",
  EACCES: "this user may not connect to it",
};

type CodedError = Error & { readonly code?: string; readonly reason?: string };

function explainTls({ code = "", reason, message }: CodedError): string {
  if (/SELF_SIGNED|ISSUER_CERT|LEAF_SIGNATURE|CERT_SIGNATURE|UNTRUSTED/.test(code))
    return `its certificate is not from a trusted authority (${message}). Give the authority's certificate in sslrootcert.`;
  if (/^(CERT|CRL)_|_CRL$/.test(code)) return `its certificate is refused (${message}).`;
  if (/ALERT_(UNKNOWN_CA|.*CERTIFICATE)/.test(code))
    return `it refuses the client certificate (${reason ?? message}). Check sslcert and sslkey.`;
  return `the TLS handshake failed (${reason ?? message}).`;
}

function explainRefusal({ code, message, routine }: pg.DatabaseError, { database, tls }: Settings): string {
  if (code === "3D000") return `the database "${database}" does not exist. Check its name in the URL.`;
  if (code !== "28000" || routine !== "ClientAuthentication") return `${message}.`;
  return `${message}. Check the server's pg_hba.conf, and sslmode (now ${tls.mode}) and sslcert.`;
}

export function explainFailure(thrown: unknown, stage: Stage, settings: Settings): ConnectFailure {
  if (thrown instanceof ConnectFailure) return thrown;
  const error = thrown as CodedError;
  // PgBouncer gives no code of its own for this, and never translates the text.
  if (error.code === "28P01" || /(password|SASL) authentication failed/.test(error.message)) {
    const reason = `the password for the user "${settings.user}" is wrong or missing. Put it in the URL or in PGPASSWORD.`;
    return new ConnectFailure(stage, reason, error);
  }
  if (error instanceof pg.DatabaseError) {
    const isStartingOrStopping = error.code === "57P03";
    return new ConnectFailure(isStartingOrStopping ? "reach" : stage, explainRefusal(error, settings), error);
  }
  if (/^Unknown authenticationOk message|^SASL: Only mechanism/.test(error.message)) {
    const reason =
      "it asks for a login method that Rowgate lacks, such as GSSAPI. Use a password or a certificate.";
    return new ConnectFailure(stage, reason, error);
  }
  // In TLS 1.3, a server's verdict on the client's certificate comes after the handshake.
  if (stage === "tls" || error.code?.startsWith("ERR_SSL_"))
    return new ConnectFailure("tls", explainTls(error), error);
  const cause = networkCauses[error.code ?? ""] ?? error.message.replace(/\.$/, "");
  if (stage !== "reach") return new ConnectFailure(stage, `the login broke off (${cause}).`, error);
  return new ConnectFailure(
    stage,
    `${cause}. Check the host and the port, and that the server is running.`,
    error,
  );
}

export function placeOf({ address, port }: Server): string {
  if (isSocketFolder(address)) return `${address}/.s.PGSQL.${port}`;
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

/** Says what went wrong at each server that was tried. */
export function connectError(failures: ReadonlyMap<Server, readonly ConnectFailure[]>): RowgateError {
  const lines = Array.from(failures, ([server, attempts]) => {
    const reasons = [...new Set(attempts.map(({ message }) => message))];
    return `Cannot connect to PostgreSQL at ${placeOf(server)}: ${reasons.join(" On a second try, ")}`;
  });
  return new RowgateError("UNAVAILABLE", lines.join("\n"), {
    cause: [...failures.values()].at(-1)?.[0]?.cause,
  });
}
