import { createServer, type Server } from "node:http";
import { type AddressInfo, isIPv6, type Socket } from "node:net";
import type { Config } from "../config/config.js";
import { type Address, bind } from "./bind.js";
import type { Handler } from "./create-handler.js";

export interface Listener {
  /** The address of `/graphql`. */
  readonly url: string;
  readonly server: Server;
  /** Stops listening, lets running requests finish within a bound, then closes every connection. */
  close(): Promise<void>;
}

const serverOptions = {
  // Longer than the minute after which load balancers drop an idle connection, so that they close first.
  keepAliveTimeout: 72_000,
  // Node's five minutes would cut off a large upload on a slow line.
  requestTimeout: 3_600_000,
};

export async function listen(handler: Handler, config: Config, address: Address = {}): Promise<Listener> {
  const { host = "127.0.0.1", port = 4000 } = address;
  const hostInUrl = isIPv6(host) ? `[${host}]` : host;
  handler.guards.allowHost(hostInUrl);

  const server = createServer(serverOptions, handler);
  // Node's server stops tracking a connection once it is upgraded to a WebSocket.
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => {
    sockets.add(socket.once("close", () => sockets.delete(socket)));
  });
  await bind(server, config, { host, port });

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    await handler.drain();
    for (const socket of sockets) socket.destroy();
    await closed;
  }

  let closing: Promise<void> | undefined;
  const url = `http://${hostInUrl}:${(server.address() as AddressInfo).port}/graphql`;
  return { url, server, close: () => (closing ??= close()) };
}
