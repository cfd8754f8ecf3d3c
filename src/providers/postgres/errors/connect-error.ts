import pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";

const networkCauses: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing is listening there",
  ENOENT: "nothing is listening there",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ETIMEDOUT: "it did not answer",
};

function explain(error: Error & { code?: string }, { user = "", database = "" }: pg.Client): string {
  // The two texts come from PgBouncer and from pg, which give no code and are never translated.
  if (error.code === "28P01" || /password (authentication failed|must be)/.test(error.message)) {
    return `the password for the user "${user}" is wrong or missing. Put it in the URL or in PGPASSWORD.`;
  }
  if (error.code === "3D000") return `the database "${database}" does not exist. Check its name in the URL.`;
  if (error instanceof pg.DatabaseError) return `${error.message}.`;
  const cause = networkCauses[error.code ?? ""] ?? error.message.replace(/\.$/, "");
  return `${cause}. Check the host and the port, and that the server is running.`;
}

/** Says why a connection could not be opened. `client` is absent if the URL itself was refused. */
export function connectError(error: unknown, client: pg.Client | undefined): RowgateError {
  if (!client || !(error instanceof Error)) {
    // No cause is kept, as it may quote the URL and its password.
    const { code, path } = error as { code?: string; path?: string };
    const message = path
      ? `The file "${path}", which the database URL names, cannot be read (${code ?? "unknown cause"}).`
      : "The database URL is not valid. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, with special characters percent-encoded.";
    return new RowgateError("BAD_CONFIGURATION", message);
  }
  const message = `Cannot connect to PostgreSQL at ${client.host}:${String(client.port)}: ${explain(error, client)}`;
  return new RowgateError("UNAVAILABLE", message, { cause: error });
}
