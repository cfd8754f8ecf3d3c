import {
  closeSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  writeFileSync,
  type BigIntStats,
} from "node:fs";
import { isSameFile, statusOf } from "./check-file.js";

/**
 * Descriptors of `-shm` files, by inode. Closing one would drop the locks of every connection in this process, so
 * it stays open until its file has been removed.
 */
const indexes = new Map<string, { readonly descriptor: number; users: number }>();

/** In the index's header, from the salts to `nBackfillAttempted`. See "WAL-mode File Format" in SQLite's manual. */
const header = Buffer.alloc(132);
const [saltAt, backfilledAt, attemptedAt] = [32, 96, 128];

const indexFreshMs = 2;

/** A name for a journal that must not be applied to the file that is now at `path`. */
export const orphanName = (path: string): string => `${path}.orphaned-${String(Date.now())}`;

/** The log may belong to another user, and SQLite then reads it all the same. */
function openToWriteOrRead(path: string): number {
  try {
    return openSync(path, "r+");
  } catch {
    return openSync(path, "r");
  }
}

/** The `-wal` and `-shm` files that open connections use. It holds on to them, whatever happens to their names. */
export class WriteAheadLog {
  readonly #log: number;
  readonly #index: { readonly descriptor: number; users: number };
  readonly #files: readonly (readonly [path: string, status: BigIntStats])[];
  #indexSeenAt = 0;

  constructor(
    private readonly database: string,
    readOnly: boolean,
  ) {
    const [log, index] = [`${database}-wal`, `${database}-shm`];
    const { dev, ino } = statusOf(index) ?? {};
    const inode = [dev, ino].join();
    this.#index = indexes.get(inode) ?? { descriptor: openSync(index, "r"), users: 0 };
    indexes.set(inode, this.#index);
    this.#log = readOnly ? openSync(log, "r") : openToWriteOrRead(log);
    this.#index.users++;
    this.#files = [
      [log, this.status],
      [index, fstatSync(this.#index.descriptor, { bigint: true })],
    ];
  }

  get status(): BigIntStats {
    return fstatSync(this.#log, { bigint: true });
  }

  /** Whether both files are still where another program would look for them. */
  isInPlace(): boolean {
    // The index holds no data, so a stream of commits need not look for it each time.
    const now = performance.now();
    const isDue = now - this.#indexSeenAt > indexFreshMs;
    if (isDue) this.#indexSeenAt = now;
    return this.#files.slice(0, isDue ? 2 : 1).every(([path, status]) => isSameFile(statusOf(path), status));
  }

  /** A text that every checkpoint changes before it writes to the database. Undefined during a checkpoint. */
  checkpointMark(): string | undefined {
    readSync(this.#index.descriptor, header, 0, header.length, 0);
    const backfilled = header.readUInt32LE(backfilledAt);
    if (backfilled !== header.readUInt32LE(attemptedAt)) return undefined;
    return `${String(header.readUInt32LE(saltAt))} ${String(backfilled)}`;
  }

  /** Copies what the log holds, if anything, and gives the copy's path. */
  keepCopy(): string | undefined {
    if (this.status.size === 0n) return undefined;
    const path = orphanName(`${this.database}-wal`);
    writeFileSync(path, readFileSync(this.#log), { mode: Number(this.status.mode) & 0o777 });
    return path;
  }

  /** Leaves nothing that a checkpoint, even another program's, could write to the database. */
  empty(): void {
    ftruncateSync(this.#log);
  }

  /** Removes the files, but not others that have taken their names. */
  remove(): void {
    for (const [path, status] of this.#files) if (isSameFile(statusOf(path), status)) rmSync(path);
  }

  close(): void {
    closeSync(this.#log);
    this.#index.users--;
    for (const [inode, { descriptor, users }] of indexes) {
      if (users > 0 || fstatSync(descriptor).nlink > 0) continue;
      closeSync(descriptor);
      indexes.delete(inode);
    }
  }
}
