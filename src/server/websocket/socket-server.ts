import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { handleProtocols } from "graphql-ws";
import { WebSocketServer } from "ws";
import { SocketClient, type SocketOptions } from "./socket-client.js";

/** Shorter than the minute after which load balancers drop an idle connection. */
const heartbeatMs = 25_000;

/** The open WebSockets of one gateway. */
export class SocketServer {
  readonly #server: WebSocketServer;
  readonly #clients = new Set<SocketClient>();
  readonly #heartbeat = setInterval(() => {
    for (const client of this.#clients) client.checkAlive();
  }, heartbeatMs).unref();

  constructor(private readonly options: SocketOptions) {
    const maxPayload = options.currentBackend().limits.maxBodyBytes;
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload,
      handleProtocols,
    });
    options.metrics.addGauge("rowgate_websockets", "Open WebSockets.", () => this.#clients.size);
  }

  accept(request: IncomingMessage, stream: Duplex, head: Buffer, baseUrl: string): void {
    this.#server.handleUpgrade(request, stream, head, (socket) => {
      const client = new SocketClient(this.options, socket, request, baseUrl);
      this.#clients.add(client);
      socket.once("close", () => this.#clients.delete(client));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    this.#server.close();
    await Promise.all([...this.#clients].map((client) => client.close()));
  }
}
