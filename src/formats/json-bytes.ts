const keptSize = 64 * 1024;
/** Beyond this length, a call into Node costs less than a loop here. */
const longestCopied = 96;
const quote = 0x22;
const backslash = 0x5c;

/**
 * Writes JSON as UTF-8 into one buffer that is used again and again. Joining small strings would cost
 * twice as much, as the result must then be flattened, measured and encoded.
 */
export class JsonBytes {
  /** Holds what was written, up to `length`. A write may replace it. */
  buffer: Buffer = Buffer.allocUnsafeSlow(keptSize);
  length = 0;

  clear(): void {
    this.length = 0;
    if (this.buffer.length > keptSize) this.buffer = Buffer.allocUnsafeSlow(keptSize);
  }

  byte(code: number): void {
    this.#reserve(1)[this.length++] = code;
  }

  bytes(source: Uint8Array, count: number = source.length): void {
    const buffer = this.#reserve(count);
    const { length } = this;
    if (count > longestCopied) buffer.set(source.subarray(0, count), length);
    else for (let index = 0; index < count; index++) buffer[length + index] = source[index] ?? 0;
    this.length += count;
  }

  /** Text that is JSON already. */
  text(text: string): void {
    if (!this.#copyPlain(text)) this.#encode(text);
  }

  /** A quoted string. `lead` is a letter to put before its text. */
  string(text: string, lead = ""): void {
    const { length } = this;
    this.byte(quote);
    if (lead !== "") this.byte(lead.charCodeAt(0));
    if (this.#copyPlain(text)) {
      this.byte(quote);
    } else {
      this.length = length;
      this.#encode(JSON.stringify(lead + text));
    }
  }

  /** Writes a short text if it is ASCII and needs no escape, and otherwise nothing. */
  #copyPlain(text: string): boolean {
    const count = text.length;
    if (count > longestCopied) return false;
    const buffer = this.#reserve(count);
    const { length } = this;
    for (let index = 0; index < count; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x20 || code > 0x7f || code === quote || code === backslash) return false;
      buffer[length + index] = code;
    }
    this.length += count;
    return true;
  }

  #encode(text: string): void {
    const most = text.length > keptSize ? Buffer.byteLength(text) : text.length * 3;
    this.length += this.#reserve(most).write(text, this.length);
  }

  #reserve(count: number): Buffer {
    if (this.length + count > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.buffer.length * 2, this.length + count + keptSize));
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }
    return this.buffer;
  }

  /** What was written, in a buffer of its own. */
  take(): Buffer {
    const written = this.buffer.subarray(0, this.length);
    const own = this.buffer.length > keptSize ? written : Buffer.from(written);
    this.clear();
    return own;
  }
}
