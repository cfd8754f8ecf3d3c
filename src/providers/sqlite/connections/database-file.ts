import { realpathSync, watch, type BigIntStats, type FSWatcher } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { isSameFile, isUnchanged, smallestPage, statusOf } from "./check-file.js";
import { Busy, fileLost, type Connection, type FileSettings } from "./connection.js";
import { HeldFile, type Loss } from "./held-file.js";

const tickMs = 100;
/** For this long, the requests of one turn of the event loop share a look at the file. */
const freshMs = 2;
/** A new file may still be being copied, so it is opened when it has not changed for this long. */
const settleMs = 200;
/** One that keeps changing is being used by another program. */
const longestSettleMs = 2000;

const descriptions: Readonly<Record<Loss, string>> = {
  replaced: "The database file was deleted, moved or replaced.",
  overwritten: "The database file was overwritten.",
  logRemoved: "The database's -wal or -shm file was removed.",
};

export interface FileOptions {
  readonly warn?: (message: string) => void;
  /** Nobody else knows of the file, so it is not watched. */
  readonly isPrivate?: boolean;
}

/** The database at a path: the file that was there at the start, and then each one that takes its place. */
export class DatabaseFile {
  /** Counts the files that were lost. */
  generation = 0;
  /** Of the latest file. */
  isWal = false;
  #held: HeldFile | undefined;
  #lookedAt = 0;
  #isCheckedThisTurn = false;
  #nextLook: Promise<void> | undefined;
  /** Ticks since the last commit, until the log has been emptied. */
  #quietTicks: number | undefined = 0;
  #leftLog: BigIntStats | undefined;
  #arrival: { status: BigIntStats; changedAt: number; readonly seenAt: number } | undefined;
  #watcher: FSWatcher | undefined;
  readonly #isWatched: boolean;
  readonly #timer: NodeJS.Timeout | undefined;

  /** It may throw `Busy`. */
  constructor(
    private readonly settings: FileSettings,
    private readonly options: FileOptions,
  ) {
    // Windows lets nobody delete or rename an open file, and updates its times lazily.
    this.#isWatched = !options.isPrivate && process.platform !== "win32";
    this.#hold();
    if (this.#isWatched) this.#timer = setInterval(this.#tick.bind(this), tickMs).unref();
  }

  /** Opens a connection, which is closed if the file is lost. It throws `Busy` while a new file is arriving. */
  connect<Member extends Connection>(open: (settings: FileSettings) => Member): Member {
    this.#look();
    const { connections } = this.#held ?? this.#holdSuccessor();
    for (const other of connections) if (!other.open) connections.delete(other);
    const connection = open(this.settings);
    connections.add(connection);
    return connection;
  }

  /** Closes every connection if the file has been lost. Call it before taking one. */
  check(): void {
    if (this.#isCheckedThisTurn && performance.now() - this.#lookedAt <= freshMs) return;
    this.#look();
    if (this.#isCheckedThisTurn) return;
    this.#isCheckedThisTurn = true;
    setImmediate(() => (this.#isCheckedThisTurn = false));
  }

  /** Call it once a write transaction has begun, and without a connection before it begins or is rolled back. */
  setWriter(connection?: Connection): void {
    if (!this.#held?.hasLog) this.#look();
    if (this.#held) this.#held.writer = connection;
  }

  /** Runs a statement of a write transaction. Without a log, any of them may change the file itself. */
  change<Result>(statement: () => Result | Promise<Result>): Result | Promise<Result> {
    return this.#held?.hasLog || !this.#isWatched ? statement() : this.#write(statement);
  }

  /** Runs a commit. It must not be acknowledged until `confirm` has passed. */
  commit(statement: () => void | Promise<void>, isLocal: boolean): void | Promise<void> {
    const held = this.#held;
    this.#quietTicks = 0;
    if (!held?.hasLog || !isLocal) return this.#write(statement);
    this.check();
    if (held !== this.#held) throw fileLost();
    // A look costs a tenth of a small write, so the commits of one turn of the event loop share the one after them.
    held.isWriting = true;
    this.#nextLook ??= nextTurn().then(() => {
      this.#nextLook = undefined;
      this.#look();
      held.isWriting = false;
    });
    return statement();
  }

  /** Throws unless the commits since `generation` went to the file that is at the path. */
  async confirm(generation: number): Promise<void> {
    if (this.#nextLook) await this.#nextLook;
    if (this.generation === generation) return;
    const message =
      "The database file was deleted or replaced during the commit. Check whether it was saved.";
    throw new RowgateError("OUTCOME_UNKNOWN", message);
  }

  /** Call it after the other connections have been closed. */
  close(): void {
    this.#look();
    clearInterval(this.#timer);
    this.#watcher?.close();
    this.#held?.close();
    this.#held = undefined;
  }

  #write<Result>(statement: () => Result | Promise<Result>): Result | Promise<Result> {
    const held = this.#held;
    if (held?.hasLog) this.check();
    else this.#look();
    if (!held || held !== this.#held) throw fileLost();
    const end = (): void => {
      this.#look();
      held.isWriting = false;
    };
    held.isWriting = true;
    let result;
    try {
      result = statement();
      return result instanceof Promise ? result.finally(end) : result;
    } finally {
      if (!(result instanceof Promise)) end();
    }
  }

  #look(): void {
    const held = this.#isWatched ? this.#held : undefined;
    const loss = held?.look();
    this.#lookedAt = performance.now();
    if (!held || !loss) return;
    this.#held = this.#arrival = undefined;
    this.generation++;
    this.#watcher?.close();
    const { orphan, leftLog } = held.abandon(loss);
    this.#leftLog = leftLog;
    const kept = orphan ? ` Its journal was not empty, and is kept as ${orphan}.` : "";
    this.options.warn?.(`${descriptions[loss]}${kept} Rowgate will serve the next database at that path.`);
  }

  #tick(): void {
    this.#look();
    // An empty log cannot harm a file that is restored beside it, even after this process has been killed.
    if (!this.#held || this.#held.isLocked || this.#quietTicks === undefined || ++this.#quietTicks < 2)
      return;
    if (this.settings.readOnly || this.#held.checkpoint()) this.#quietTicks = undefined;
    this.#look();
  }

  #hold(): HeldFile {
    const held = (this.#held = new HeldFile(this.settings, this.#isWatched));
    this.isWal = held.hasLog || held.journalMode === "wal";
    // The sooner the old log goes, the less likely another program finds it. Elsewhere than on Linux a watcher
    // opens the file, and closing it would drop this process's locks.
    if (held.hasLog && process.platform === "linux") {
      try {
        this.#watcher = watch(held.realPath, { persistent: false }, this.#look.bind(this));
        this.#watcher.on("error", () => undefined);
      } catch {
        // The system has run out of watches, and the timer does the work.
      }
    }
    return held;
  }

  #holdSuccessor(): HeldFile {
    const { path } = this.settings;
    const status = statusOf(path);
    if (!status?.isFile() || status.size < smallestPage) {
      const message =
        "The database file has gone: it was deleted, moved or emptied. Put a database at its path.";
      throw new RowgateError("UNAVAILABLE", message);
    }
    const log = this.#leftLog && statusOf(`${realpathSync(path)}-wal`);
    if (log && log.size > 0n && isSameFile(log, this.#leftLog)) {
      const message =
        "The database file was replaced, and the old file's -wal lies beside it. Stop the programs that use it, " +
        "and remove the -wal and -shm files.";
      throw new RowgateError("UNAVAILABLE", message);
    }
    const now = performance.now();
    const arrival = (this.#arrival ??= { status, changedAt: now, seenAt: now });
    if (!isUnchanged(status, arrival.status)) Object.assign(arrival, { status, changedAt: now });
    if (now - arrival.changedAt < settleMs && now - arrival.seenAt < longestSettleMs) throw new Busy();
    const held = this.#hold();
    this.#leftLog = undefined;
    return held;
  }
}
