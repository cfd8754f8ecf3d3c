import { randomInt } from "node:crypto";
import type { Locator } from "../../catalog/model.js";
import { encodeCell, parseCells } from "../../reads/cursor.js";

/** Each entry is a flag, the length of its text, and the text. */
const headerLength = 5;

const textOf = (locator: Locator): string => JSON.stringify(locator.map(encodeCell));

/** The rows of a table, each with a flag. A `Set` of a million texts would take several times the memory. */
export class LocatorSet {
  #bytes = Buffer.allocUnsafe(1 << 16);
  /** From 1, so that 0 marks a free slot. */
  #end = 1;
  #slots = new Uint32Array(1 << 10);
  #size = 0;
  /** Unknown outside, so that no choice of keys can crowd one slot. */
  readonly #seed = randomInt(2 ** 32);

  add(locator: Locator): void {
    const text = textOf(locator);
    const slot = this.#slotOf(text);
    if (this.#slots[slot]) return;
    const needed = this.#end + headerLength + Buffer.byteLength(text);
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * needed);
    this.#bytes[this.#end] = 0;
    this.#bytes.writeUInt32LE(this.#bytes.write(text, this.#end + headerLength), this.#end + 1);
    [this.#slots[slot], this.#end] = [this.#end, needed];
    if (2 * ++this.#size < this.#slots.length) return;
    this.#slots = new Uint32Array(2 * this.#slots.length);
    for (const entry of this.#entries()) this.#slots[this.#slotOf(this.#textAt(entry))] = entry;
  }

  /** False if the row is not in the set, or was flagged before. */
  flag(locator: Locator): boolean {
    const entry = this.#slots[this.#slotOf(textOf(locator))];
    if (!entry || this.#bytes[entry]) return false;
    this.#bytes[entry] = 1;
    return true;
  }

  *unflagged(batchSize: number): Iterable<Locator[]> {
    let batch: Locator[] = [];
    for (const entry of this.#entries()) {
      if (this.#bytes[entry] || batch.push(parseCells(this.#textAt(entry)) ?? []) < batchSize) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  *#entries(): Iterable<number> {
    for (let entry = 1; entry < this.#end; entry += headerLength + this.#bytes.readUInt32LE(entry + 1))
      yield entry;
  }

  #textAt(entry: number): string {
    const start = entry + headerLength;
    return this.#bytes.toString("utf8", start, start + this.#bytes.readUInt32LE(entry + 1));
  }

  /** The slot that holds the text, or else the free one where it belongs. */
  #slotOf(text: string): number {
    let hash = this.#seed;
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = this.#slots[slot];
      if (!entry || this.#textAt(entry) === text) return slot;
    }
  }
}
