import { copyFileSync, existsSync, realpathSync, renameSync, truncateSync, type BigIntStats } from "node:fs";
import { isSameFile, isUnchanged, statusOf } from "./check-file.js";
import { Busy, type Connection, type FileSettings } from "./connection.js";
import { LocalConnection } from "./local-connection.js";
import { orphanName, WriteAheadLog } from "./write-ahead-log.js";

/** Why the connections to a file cannot be used any more. */
export type Loss = "replaced" | "overwritten" | "logRemoved";

const readSchema = { text: "select 1 from sqlite_schema limit 1", values: [] };

/** File times come from a clock that may lag by this much. */
const tickMs = 10;

/** Whether both times were set to the present, as by `touch`. `cp -p` sets them to before the last look. */
function wasTouched(before: BigIntStats, now: BigIntStats, lookedAt: number): boolean {
  return now.size === before.size && now.atimeNs === now.mtimeNs && Number(now.mtimeMs) >= lookedAt - tickMs;
}

/**
 * One file, and every connection to it. SQLite goes on using a file that has lost its name, and finds journals by
 * name alone, so this looks for such changes and lets go of the file without harm to its successor.
 */
export class HeldFile {
  readonly connections = new Set<Connection>();
  /** The path without symbolic links, beside which SQLite keeps its journals. */
  readonly realPath: string;
  /** The connection of the latest write transaction, unless that is being rolled back. */
  writer: Connection | undefined;
  /** Whether a statement of that connection is running, or has run since the last look. */
  isWriting = false;
  /** Keeps the file and its log open while the pools are empty. */
  readonly #keeper: LocalConnection;
  #log: WriteAheadLog | undefined;
  #seen: BigIntStats;
  /** Just before `#seen` was read. */
  #lookedAt = Date.now();
  #checkpointMark: string | undefined;

  /** Checks that the file is a database, and sets the journal mode if one is configured. */
  constructor(
    private readonly settings: FileSettings,
    private readonly isWatched: boolean,
  ) {
    const before = statusOf(settings.path);
    this.#keeper = new LocalConnection({ ...settings, role: "writer" });
    try {
      this.#keeper.rows(readSchema);
      this.realPath = realpathSync(settings.path);
      this.#findLog();
      const status = statusOf(settings.path);
      if (!status || !isSameFile(before, status)) throw new Busy();
      this.#seen = status;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isLocked(): boolean {
    return this.writer?.inTransaction === true;
  }

  get hasLog(): boolean {
    return this.#log !== undefined;
  }

  get journalMode(): unknown {
    return this.#keeper.use((database) => database.pragma("journal_mode", { simple: true }));
  }

  /** Compares the file with what it was at the last look. */
  look(): Loss | undefined {
    const [log, seen] = [this.#log, this.#seen];
    const now = Date.now();
    const mark = log?.checkpointMark();
    const status = statusOf(this.settings.path);
    if (!status || !isSameFile(status, seen)) return "replaced";
    if (!isUnchanged(status, seen)) {
      if (this.#isOverwritten(status)) return "overwritten";
      // SQLite keeps its cache if the file's counters are the same, as they may be in another database.
      if (!log && !this.isWriting) for (const connection of this.connections) connection.isStale = true;
    }
    this.#seen = status;
    this.#lookedAt = now;
    this.#checkpointMark = mark;
    if (log) return log.isInPlace() ? undefined : "logRemoved";
    try {
      this.#findLog();
    } catch {
      // The next look tries again.
    }
    return undefined;
  }

  /** Moves the log's contents into the file, and tells whether the log is now empty. */
  checkpoint(): boolean {
    if (!this.#log || this.#log.status.size === 0n) return true;
    if (this.settings.readOnly) return false;
    try {
      return this.#keeper.rows({ text: "pragma wal_checkpoint(truncate)", values: [] })[0]?.[0] === 0n;
    } catch {
      return false;
    }
  }

  /**
   * Closes every connection at once. It gives the path of a journal that it set aside, and the status of a log
   * that it had to leave beside a file to which it may not belong.
   */
  abandon(loss: Loss): { readonly orphan?: string; readonly leftLog?: BigIntStats } {
    const log = this.#log;
    // The last connection to close would make a checkpoint and remove the log, unless it is read-only.
    const last = log && loss !== "replaced" ? this.#openReadOnly() : undefined;
    try {
      if (!log) return { orphan: this.#abandonJournal(loss) };
      for (const connection of this.connections) connection.abandon();
      // Only a symbolic link has changed.
      if (loss === "replaced" && isSameFile(statusOf(this.realPath), this.#seen)) return {};
      const orphan = this.#abandonLog(log, loss);
      return { orphan, leftLog: loss === "logRemoved" ? undefined : this.#logAtPath(log) };
    } catch {
      return { leftLog: log && this.#logAtPath(log) };
    } finally {
      this.#keeper.close();
      last?.close();
      log?.close();
    }
  }

  close(): void {
    this.#keeper.close();
    this.#log?.close();
  }

  /** Another program may switch the file to WAL mode at any time. */
  #findLog(): void {
    if (!this.isWatched || !existsSync(`${this.realPath}-shm`)) return;
    this.#keeper.rows(readSchema);
    if (this.journalMode !== "wal") return;
    this.#log = new WriteAheadLog(this.realPath, this.settings.readOnly);
    this.#checkpointMark = this.#log.checkpointMark();
  }

  /** Whether the file has changed in a way that SQLite cannot have changed it. */
  #isOverwritten(status: BigIntStats): boolean {
    if (status.size === 0n && this.#seen.size > 0n && !this.isWriting) return true;
    if (wasTouched(this.#seen, status, this.#lookedAt) && status.atimeNs !== this.#seen.atimeNs) return false;
    if (!this.#log) return this.isLocked && !this.isWriting;
    return this.#checkpointMark !== undefined && this.#checkpointMark === this.#log.checkpointMark();
  }

  #openReadOnly(): LocalConnection | undefined {
    let connection;
    try {
      connection = new LocalConnection({ path: this.realPath, readOnly: true, role: "reader" });
      connection.rows(readSchema);
    } catch {
      // It has taken its lock even if it cannot make sense of the file.
    }
    return connection;
  }

  #logAtPath(log: WriteAheadLog): BigIntStats | undefined {
    const status = statusOf(`${this.realPath}-wal`);
    return isSameFile(status, log.status) ? status : undefined;
  }

  #abandonLog(log: WriteAheadLog, loss: Loss): string | undefined {
    if (this.settings.readOnly) return undefined;
    // A checkpoint may have to wait for a killed child to end.
    this.#keeper.database.pragma("busy_timeout = 500");
    const isAtPath = this.#logAtPath(log) !== undefined;
    if (loss === "logRemoved") {
      // The log is still this file's, and the next connection makes a new index of it.
      if (isAtPath) return undefined;
      const hasRival = (statusOf(`${this.realPath}-wal`)?.size ?? 0n) > 0n;
      const orphan = !hasRival && this.checkpoint() ? undefined : log.keepCopy();
      log.remove();
      return orphan;
    }
    if (loss === "overwritten") {
      // With nothing in it, the log can do no harm, and other programs may still be using it.
      if (log.status.size === 0n) return undefined;
      try {
        return log.keepCopy();
      } finally {
        log.empty();
        log.remove();
      }
    }
    // What another program has logged since the new file came may be meant for either file.
    const arrival = statusOf(this.realPath)?.ctimeNs;
    const { size, mtimeNs } = log.status;
    if (isAtPath && size > 0n && !this.isWriting && arrival !== undefined && mtimeNs > arrival)
      return undefined;
    const orphan = isAtPath ? log.keepCopy() : undefined;
    // The old file may live on under another name, and should have all that was acknowledged.
    this.checkpoint();
    log.remove();
    return orphan;
  }

  /** The journal of an open transaction must not be rolled back into the new contents. */
  #abandonJournal(loss: Loss): string | undefined {
    const journal = `${this.realPath}-journal`;
    const { isLocked } = this;
    const isOurs = (): boolean => isLocked && (statusOf(journal)?.size ?? 0n) > 0n;
    const orphan = orphanName(journal);
    try {
      if (loss === "overwritten" && isOurs()) {
        copyFileSync(journal, orphan);
        truncateSync(journal);
        return orphan;
      }
    } finally {
      for (const connection of this.connections) connection.abandon();
    }
    // A killed child leaves its journal behind.
    if (!isOurs() || isSameFile(statusOf(this.realPath), this.#seen)) return undefined;
    renameSync(journal, orphan);
    return orphan;
  }
}
