// Every part of `pg` that Rowgate uses and its manual does not promise. package.json therefore allows only
// patch releases, and test/providers/postgres/pg-internals.test.ts fails if one of these parts moves.
import type { Duplex } from "node:stream";
import type pg from "pg";

/** Writes the messages of the extended query protocol. pg's published types for it are out of date. */
export interface Wire {
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; portal: string; values: (string | Buffer | null)[] }): void;
  describe(message: { type: "S" | "P"; name: string }): void;
  execute(message: { portal: string; rows: number }): void;
  close(message: { type: "S" | "P"; name: string }): void;
  sync(): void;
}

/** What `client.query` takes in place of SQL text. pg calls the `handle…` methods as the answers arrive. */
export abstract class WireQuery implements pg.Submittable {
  submit(connection: pg.Connection): void {
    connection.stream.cork();
    this.write(connection as unknown as Wire);
    connection.stream.uncork();
  }

  /** All that it writes leaves in one packet. */
  protected abstract write(wire: Wire): void;
  abstract handleRowDescription(message: { fields: pg.FieldDef[] }): void;
  abstract handleDataRow(message: { fields: (string | null)[] }): void;
  abstract handleCommandComplete(message: { text: string }): void;
  abstract handleEmptyQuery(): void;
  abstract handlePortalSuspended(): void;
  /** Not called after `handleError`. */
  abstract handleReadyForQuery(): void;
  abstract handleError(error: Error): void;
}

/** Connecting with TLS replaces the socket, so ask for it anew each time. */
export function socketOf(client: pg.Client): Duplex & { readonly remoteAddress?: string } {
  return client.connection.stream;
}

/** What the server announced at login. A request to cancel must repeat both numbers. */
export function backendKeyOf(client: pg.Client): { readonly processId: number; readonly secretKey: number } {
  const { processID, secretKey } = client as { processID?: number | null; secretKey?: number | null };
  return { processId: processID ?? 0, secretKey: secretKey ?? 0 };
}
