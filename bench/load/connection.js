import { connect } from "node:net";
import { readResponse } from "./read-response.js";

const silenceLimitMs = 30_000;

/** One request at a time to a loopback port. It costs a fraction of the CPU that node:http would. */
export class Connection {
  #socket;
  #received = Buffer.allocUnsafe(256 * 1024);
  #length = 0;
  #waiting;

  constructor(port) {
    const onread = { buffer: Buffer.allocUnsafe(64 * 1024), callback: this.#receive.bind(this) };
    this.#socket = connect({ host: "127.0.0.1", port, noDelay: true, timeout: silenceLimitMs, onread })
      .on("timeout", () => this.#socket.destroy(new Error("The server did not answer.")))
      .on("error", (error) => this.#waiting?.reject(error))
      .on("close", () => this.#waiting?.reject(new Error("The server closed the connection.")));
  }

  /** The response's body is overwritten by the next one. */
  send(request) {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      if (this.#socket.destroyed) reject(new Error("The connection is closed."));
      else this.#socket.write(request);
    });
  }

  close() {
    this.#socket.destroy();
  }

  #receive(size, buffer) {
    try {
      if (this.#length + size > this.#received.length) throw new Error("The response is too long.");
      this.#length += buffer.copy(this.#received, this.#length, 0, size);
      const response = readResponse(this.#received.subarray(0, this.#length));
      if (!response) return;
      this.#length = 0;
      this.#waiting.resolve(response);
    } catch (error) {
      this.#socket.destroy(error);
    }
  }
}
