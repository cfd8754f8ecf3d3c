import { connect } from "node:net";
import type pg from "pg";
import { backendKeyOf, socketOf } from "./pg-internals.js";

const cancelRequestCode = 80_877_102;
const timeoutMs = 5000;

/** Asks the server to stop what `client` is running. It needs no login and no free connection slot. */
export function sendCancel(client: pg.Client): void {
  const { processId, secretKey } = backendKeyOf(client);
  const request = Buffer.alloc(16);
  for (const [index, word] of [request.length, cancelRequestCode, processId, secretKey].entries()) {
    request.writeInt32BE(word, index * 4);
  }
  // A name may stand for several servers, so go to the address that the connection itself reached.
  const { remoteAddress = client.host } = socketOf(client);
  const socket = client.host.startsWith("/")
    ? connect(`${client.host}/.s.PGSQL.${String(client.port)}`)
    : connect(client.port, remoteAddress);
  // The server closes the socket. PgBouncer drops a request whose sender closes first.
  socket.on("error", () => socket.destroy());
  socket.setTimeout(timeoutMs, () => socket.destroy());
  socket.resume().write(request);
}
