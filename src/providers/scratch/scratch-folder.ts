import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Provider } from "../provider.js";
import { forgetRemoval, removeAtExit } from "../remove-at-exit.js";
import { openSqlite } from "../sqlite/open.js";

/** A temporary folder that only this user can enter. It goes when it is closed, or when the process exits. */
export class ScratchFolder {
  readonly #databases: Promise<Provider>[] = [];
  #files = 0;
  #isClosed = false;

  private constructor(private readonly path: string) {
    removeAtExit(path);
  }

  static async create(): Promise<ScratchFolder> {
    const path = await mkdtemp(join(tmpdir(), "rowgate-sources-")).catch((cause: unknown) => {
      const message = `Sources need a temporary folder, and none can be made in ${tmpdir()}. Set TMPDIR to one that can be written.`;
      throw new RowgateError("BAD_CONFIGURATION", message, { cause });
    });
    return new ScratchFolder(path);
  }

  /** A path that no file has. */
  newPath(): string {
    if (this.#isClosed) throw new RowgateError("UNAVAILABLE", "The source has been closed.");
    return join(this.path, String(++this.#files));
  }

  /** The path of an empty file, which SQLite takes for a database. */
  async newFile(): Promise<string> {
    const path = this.newPath();
    await writeFile(path, "", { mode: 0o600 });
    return path;
  }

  /** An empty database, which closes with the folder. */
  newDatabase(): Promise<Provider> {
    const database = this.newFile().then((path) =>
      openSqlite(path, { sqlite: { journalMode: "wal", synchronous: "off" } }, { isPrivate: true }),
    );
    this.#databases.push(database);
    return database;
  }

  /** Waits for the work that runs in its databases. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#databases.map(async (database) => (await database).close()));
    await rm(this.path, { recursive: true, force: true });
    forgetRemoval(this.path);
  }
}
