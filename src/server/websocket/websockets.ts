import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import type { Handler } from "../create-handler.js";
import type { GraphqlServices } from "../graphql/graphql-services.js";
import { originOf, parsePublicUrl } from "../http-exchange.js";
import type { SocketServer } from "./socket-server.js";

/** Accepts a gateway's WebSocket upgrades. The WebSocket server is loaded at the first one. */
export class WebSockets {
  #server: Promise<SocketServer> | undefined;
  #closed = false;

  constructor(private readonly services: GraphqlServices) {}

  attach(server: Server, { guards, authenticate }: Handler, path = "/graphql"): void {
    const { config } = this.services.currentBackend();
    const publicUrl = parsePublicUrl(config.publicUrl);
    const paths = [path, (publicUrl?.path ?? "") + path].map(withoutSlash);

    const accept = async (request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> => {
      // Until `ws` has the socket, nobody else listens for its errors.
      socket.on("error", () => socket.destroy());
      const prefix = withoutSlash(path).replace(/\/graphql$/, "");
      const baseUrl = publicUrl?.href ?? originOf(request) + prefix;
      this.#server ??= import("./socket-server.js").then(
        ({ SocketServer }) => new SocketServer({ ...this.services, authenticate }),
      );
      (await this.#server).accept(request, socket, head, baseUrl);
    };

    const isAllowed = (request: IncomingMessage): boolean => {
      try {
        guards.check(request);
        return !this.#closed && request.headers.upgrade?.toLowerCase() === "websocket";
      } catch {
        return false;
      }
    };

    server.on("upgrade", (request, socket, head) => {
      const isOurs = paths.includes(withoutSlash(request.url?.split("?")[0] ?? ""));
      if (isOurs && isAllowed(request)) accept(request, socket, head).catch(() => socket.destroy());
      // Replayed as plain HTTP, it gets the same refusal from the handler as any request.
      else if (isOurs || server.listenerCount("upgrade") === 1) replayAsPlain(server, request, socket, head);
    });
  }

  /** Lets running operations finish, then closes every socket. */
  async close(): Promise<void> {
    this.#closed = true;
    await (await this.#server)?.close();
  }
}

function withoutSlash(path: string): string {
  return path.replace(/\/$/, "");
}

/**
 * Has the server answer a request as if it had asked for no upgrade. Node gives every such request to the
 * upgrade listeners, and some clients offer HTTP/2 that way with each request that they send.
 */
function replayAsPlain(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method = "GET", url = "/", httpVersion, rawHeaders } = request;
  const lines = [`${method} ${url} HTTP/${httpVersion}`, "connection: close"];
  for (const [index, name] of rawHeaders.entries()) {
    if (index % 2 === 0 && !/^(?:upgrade|connection)$/i.test(name))
      lines.push(`${name}: ${rawHeaders[index + 1] ?? ""}`);
  }
  socket.unshift(Buffer.concat([Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"), head]));
  server.emit("encrypted" in socket ? "secureConnection" : "connection", socket);
}
