import { connect } from "node:net";
import type pg from "pg";

const cancelRequestCode = 80_877_102;
const timeoutMs = 5000;

/** Asks the server to stop what `client` is running. It needs no login and no free connection slot. */
export function sendCancel(client: pg.Client): void {
  const { processID = 0, secretKey = 0 } = client as { processID?: number; secretKey?: number };
  const request = Buffer.alloc(16);
  for (const [index, word] of [request.length, cancelRequestCode, processID, secretKey].entries()) {
    request.writeInt32BE(word, index * 4);
  }
  // A name may stand for several servers, so go to the address that the connection itself reached.
  const { remoteAddress = client.host } = client.connection.stream as { remoteAddress?: string };
  const socket = client.host.startsWith("/")
    ? connect(`${client.host}/.s.PGSQL.${String(client.port)}`)
    : connect(client.port, remoteAddress);
  // The server closes the socket. PgBouncer drops a request whose sender closes first.
  socket.on("error", () => socket.destroy());
  socket.setTimeout(timeoutMs, () => socket.destroy());
  socket.resume().write(request);
}
