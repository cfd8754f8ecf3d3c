import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";

/**
 * Has the server answer a request as if it had asked for no upgrade. Node gives every such request to the
 * upgrade listeners, and some clients offer HTTP/2 that way with each request that they send.
 */
export function replayAsPlain(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method = "GET", url = "/", httpVersion, rawHeaders } = request;
  const lines = [`${method} ${url} HTTP/${httpVersion}`, "connection: close"];
  for (const [index, name] of rawHeaders.entries()) {
    if (index % 2 === 0 && !/^(?:upgrade|connection)$/i.test(name))
      lines.push(`${name}: ${rawHeaders[index + 1] ?? ""}`);
  }
  socket.unshift(Buffer.concat([Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"), head]));
  server.emit("encrypted" in socket ? "secureConnection" : "connection", socket);
}
