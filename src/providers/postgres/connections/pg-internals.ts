// Every part of `pg` that Rowgate uses and its manual does not promise. package.json therefore allows only
// patch releases, and test/providers/postgres/pg-internals.test.ts fails if one of these parts moves.
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import pg from "pg";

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

/**
 * A client that logs in over a socket that is already open, and encrypted if it is to be. It sends `startup` as
 * it is, where pg would add what it finds in the environment.
 */
export function clientOn(
  socket: Socket,
  startup: Readonly<Record<string, string>>,
  config: pg.ClientConfig,
): pg.Client {
  const stream = Object.assign(socket, {
    connect() {
      process.nextTick(() => socket.emit("connect"));
      return socket;
    },
  });
  const client = new pg.Client({ ...config, stream: () => stream, ssl: false, sslnegotiation: "postgres" });
  return Object.assign(client, { getStartupConf: () => startup });
}

interface LoginWatcher {
  /** Called before any password is sent, with the method's name in `require_auth`. */
  onMethod(method: string, offersBinding: boolean): void;
  onAccepted(): void;
}

export async function logIn(client: pg.Client, watcher: LoginWatcher): Promise<void> {
  const { connection } = client;
  let isProven = false;
  for (const [event, method] of [
    ["authenticationCleartextPassword", "password"],
    ["authenticationMD5Password", "md5"],
  ] as const) {
    connection.on(event, () => {
      isProven = true;
      watcher.onMethod(method, false);
    });
  }
  connection.on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
    watcher.onMethod("scram-sha-256", mechanisms.includes("SCRAM-SHA-256-PLUS"));
  });
  // A server that breaks off SCRAM has not shown that it knows the password.
  connection.on("authenticationSASLFinal", () => (isProven = true));
  const accept = (): void => {
    if (!isProven) watcher.onMethod("none", false);
    watcher.onAccepted();
  };
  connection.once("authenticationOk", accept).once("readyForQuery", accept);
  const connected = client.connect();
  catchParserErrors(socketOf(client));
  await connected;
}

/** pg's parser throws outside any promise on a message that it does not know, such as a request for GSSAPI. */
function catchParserErrors(socket: Duplex): void {
  for (const parse of socket.listeners("data") as ((chunk: Buffer) => void)[]) {
    socket.off("data", parse).on("data", (chunk: Buffer) => {
      try {
        parse(chunk);
      } catch (error) {
        socket.destroy(error as Error);
      }
    });
  }
}

export function socketOf(client: pg.Client): Duplex {
  return client.connection.stream;
}

/** What the server announced at login. A request to cancel must repeat both numbers. */
export function backendKeyOf(client: pg.Client): { readonly processId: number; readonly secretKey: number } {
  const { processID, secretKey } = client as { processID?: number | null; secretKey?: number | null };
  return { processId: processID ?? 0, secretKey: secretKey ?? 0 };
}
