import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import type { Handler } from "../create-handler.js";
import type { GraphqlServices } from "../graphql/graphql-services.js";
import { originOf, parsePublicUrl } from "../http-exchange.js";
import { replayAsPlain } from "./replay-as-plain.js";
import type { SocketServer } from "./socket-server.js";

/** Takes a gateway's WebSocket upgrades. What serves them is loaded with the first. */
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
      // The handler then refuses it as it would any request, and with the same words.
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
