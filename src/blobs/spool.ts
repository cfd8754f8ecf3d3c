import { randomBytes } from "node:crypto";
import { open, unlink, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RowgateError } from "../errors/rowgate-error.js";
import type { ByteSource } from "../providers/blob-store.js";
import { sourceOfFile, writeFully } from "./byte-source.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly spool: Spool;
  }
}

/** There is no room for a temporary file. */
export class SpoolFull extends RowgateError {}

/** Keeps the temporary files of one gateway within `limits.maxTemporaryBytes`. */
export class Spool {
  /** Deletes one file that is kept only as a cache. False if there is none. */
  reclaim: () => boolean = () => false;
  #used = 0;

  constructor(private readonly capacity: number) {}

  /** The file has no name, so nobody else can open it, and it goes with the process however that ends. */
  async create(): Promise<SpoolFile> {
    const path = join(tmpdir(), `rowgate-${randomBytes(12).toString("hex")}`);
    const file = await open(path, "wx+", 0o600).catch(explain);
    await unlink(path);
    return new SpoolFile(this, file);
  }

  /** Takes `more` bytes of the quota, for a file that has `size` so far. */
  take(size: number, more: number): void {
    const limit = `limits.maxTemporaryBytes is ${String(this.capacity)}`;
    if (size + more > this.capacity) {
      throw new SpoolFull("LIMIT_EXCEEDED", `The value is too large for a temporary file: ${limit}.`);
    }
    while (this.#used + more > this.capacity) {
      if (this.reclaim()) continue;
      throw new SpoolFull(
        "UNAVAILABLE",
        `Other transfers fill the room for temporary files: ${limit}. Try again.`,
      );
    }
    this.#used += more;
  }

  giveBack(size: number): void {
    this.#used -= size;
  }
}

/** A temporary file, which lasts until each of its users has called `release`. */
export class SpoolFile implements ByteSource {
  length = 0;
  #reserved = 0;
  #users = 1;

  constructor(
    private readonly spool: Spool,
    private readonly file: FileHandle,
  ) {}

  get isShared(): boolean {
    return this.#users > 1;
  }

  /** Makes sure of room for `size` bytes in all. */
  reserve(size: number): void {
    if (size <= this.#reserved) return;
    this.spool.take(this.#reserved, size - this.#reserved);
    this.#reserved = size;
  }

  async append(bytes: Uint8Array): Promise<void> {
    const position = this.length;
    this.reserve(position + bytes.length);
    this.length += bytes.length;
    await writeFully(this.file, bytes, position).catch(explain);
  }

  readInto(target: Uint8Array, position: number): Promise<void> {
    return sourceOfFile(this.file, this.length).readInto(target, position);
  }

  share(): this {
    this.#users++;
    return this;
  }

  release(): void {
    if (--this.#users > 0) return;
    this.spool.giveBack(this.#reserved);
    // Nothing is lost if a file that has no name fails to close.
    this.file.close().catch(() => undefined);
  }
}

function explain(cause: unknown): never {
  const { code = "unknown" } = cause as NodeJS.ErrnoException;
  const message = `A temporary file cannot be written (${code}). Free some space, or set TMPDIR to another folder.`;
  throw new SpoolFull("UNAVAILABLE", message, { cause });
}
