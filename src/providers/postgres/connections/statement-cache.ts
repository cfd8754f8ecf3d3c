import { randomBytes } from "node:crypto";
import { LRUCache } from "lru-cache";

interface Closing {
  readonly type: "S" | "P";
  readonly name: string;
}

const mostStatements = 256;
const mostCharacters = 1024 * 1024;
const longestStatement = mostCharacters / 8;

/** The statements that one connection has prepared. Those that it forgets are closed with the next batch. */
export class StatementCache {
  enabled = false;
  /** Behind a pooler, a name that two clients shared could run the other's statement. */
  readonly #prefix = `rowgate_${randomBytes(6).toString("hex")}_`;
  #count = 0;
  #closing: Closing[] = [];
  #addedByBatch: string[] = [];
  readonly #names = new LRUCache<string, string>({
    max: mostStatements,
    maxSize: mostCharacters,
    sizeCalculation: (_name, text) => text.length + 1,
    dispose: (name) => this.#closing.push({ type: "S", name }),
  });

  find(text: string): string | undefined {
    return this.#names.get(text);
  }

  /** The name to prepare it under; empty if it is not to be kept. */
  add(text: string): string {
    if (!this.enabled || text.length > longestStatement) return "";
    const name = this.#prefix + String(++this.#count);
    this.#names.set(text, name);
    this.#addedByBatch.push(text);
    return name;
  }

  closePortal(name: string): void {
    this.#closing.push({ type: "P", name });
  }

  startBatch(wire: { close(closing: Closing): void }): void {
    if (this.#addedByBatch.length > 0) this.#addedByBatch = [];
    if (this.#closing.length > 0) for (const closing of this.#closing.splice(0)) wire.close(closing);
  }

  /** The server skips all that follows an error, so the batch's new statements may not exist. */
  failBatch(): void {
    for (const text of this.#addedByBatch.splice(0)) this.#names.delete(text);
  }

  clear(): void {
    this.#names.clear();
  }
}
