import { randomBytes } from "node:crypto";
import { link, mkdir, open, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { BlobContents } from "../model-definition.js";
import { blocked } from "./check-new-path.js";
import type { HeldFolder } from "./held-folder.js";
import { sparePrefix, type ServedFolder } from "./served-folder.js";

interface Place {
  readonly folder: HeldFolder;
  readonly name: string;
  readonly entry: string;
}

export interface NewContents {
  readonly contents: BlobContents;
  readonly modified: string;
}

/** Changes to files that can all be taken back, as nothing is removed or overwritten until the end. */
export class FolderBatch {
  readonly #folders = new Map<string, HeldFolder>();
  readonly #undo: (() => Promise<void>)[] = [];
  readonly #spares: string[] = [];
  #running: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly served: ServedFolder,
    private readonly signal: AbortSignal,
  ) {}

  create(path: string, file: NewContents): Promise<void> {
    return this.#step(async () => {
      const place = await this.#freePlace(path);
      await this.#rename(await this.#write(place.folder, file), place.entry);
    });
  }

  replace(path: string, file: NewContents): Promise<void> {
    return this.#step(async () => {
      const { folder, entry, mode } = await this.#file(path);
      const [written, kept] = [await this.#write(folder, file, mode), this.#spare(folder)];
      // A second link keeps the old bytes without the name ever being absent. Not every file system has them.
      await link(entry, kept).catch(() => rename(entry, kept));
      this.#undo.push(() => rename(kept, entry));
      await rename(written, entry);
    });
  }

  move(from: string, to: string): Promise<void> {
    return this.#step(async () =>
      this.#rename((await this.#file(from)).entry, (await this.#freePlace(to)).entry),
    );
  }

  remove(path: string): Promise<void> {
    return this.#step(async () => {
      const { folder, entry } = await this.#file(path);
      await this.#rename(entry, this.#spare(folder));
    });
  }

  async end(ending: "commit" | "rollback"): Promise<void> {
    await this.#running;
    try {
      for (const undo of ending === "rollback" ? this.#undo.reverse() : []) await undo();
      await Promise.allSettled(this.#spares.map((spare) => rm(spare, { force: true })));
    } catch (cause) {
      const message = `A failed change to the folder could not be undone. The old files are kept under names that start with ${sparePrefix}.`;
      throw new RowgateError("OUTCOME_UNKNOWN", message, { cause });
    } finally {
      await Promise.all(Array.from(this.#folders.values(), (folder) => folder.close()));
    }
  }

  /** A step that a timeout has left behind must end before anything is undone. */
  #step(work: () => Promise<void>): Promise<void> {
    const done = work();
    this.#running = done.catch(() => undefined);
    return done;
  }

  #spare(folder: HeldFolder): string {
    const spare = folder.entry(sparePrefix + randomBytes(8).toString("hex"));
    this.#spares.push(spare);
    return spare;
  }

  async #rename(from: string, to: string): Promise<void> {
    await rename(from, to);
    this.#undo.push(() => rename(to, from));
  }

  async #write(folder: HeldFolder, { contents, modified }: NewContents, mode?: number): Promise<string> {
    const spare = this.#spare(folder);
    const file = await open(spare, "wx", mode === undefined ? 0o666 : 0o600);
    this.#undo.push(() => rm(spare, { force: true }));
    try {
      await writeFile(file, contents.chunks(), { signal: this.signal });
      if (mode !== undefined) await file.chmod(mode);
      await file.utimes(new Date(modified), new Date(modified));
      await file.sync();
    } finally {
      await file.close();
    }
    return spare;
  }

  async #file(path: string): Promise<Place & { readonly mode: number }> {
    const place = await this.#place(path);
    const status = await place.folder.status(place.name);
    if (status?.isFile()) return { ...place, mode: Number(status.mode) & 0o777 };
    throw new RowgateError("CONFLICT", "The file has just been removed by another program.");
  }

  async #freePlace(path: string): Promise<Place> {
    const place = await this.#place(path);
    if (await place.folder.status(place.name)) throw blocked();
    return place;
  }

  async #place(path: string): Promise<Place> {
    const parts = this.served.split(path);
    if (!parts) throw blocked();
    const folder = await this.#folder(parts.folders);
    return { folder, name: parts.name, entry: folder.entry(parts.name) };
  }

  /** Makes the folders that are missing. */
  async #folder(names: readonly string[]): Promise<HeldFolder> {
    const [path, name] = [names.join("/"), names.at(-1)];
    let folder = this.#folders.get(path);
    if (folder) return folder;
    if (name === undefined) folder = await this.served.hold();
    else {
      const parent = await this.#folder(names.slice(0, -1));
      if (!(await parent.status(name))) {
        await mkdir(parent.entry(name));
        // Another program may have put something in it.
        this.#undo.push(() => rmdir(parent.entry(name)).catch(() => undefined));
      }
      folder = (await parent.isAlias(name)) ? undefined : await parent.child(name);
    }
    if (!folder) throw blocked();
    this.#folders.set(path, folder);
    return folder;
  }
}
