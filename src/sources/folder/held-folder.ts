import { constants, existsSync, type BigIntStats } from "node:fs";
import { lstat, open, readdir, realpath, type FileHandle } from "node:fs/promises";
import { join } from "node:path";

// Node has no `openat`, but on Linux a path through a descriptor does the same.
const descriptors = "/proc/self/fd";
const holdsDescriptors = process.platform === "linux" && existsSync(descriptors);

const absences = new Set(["ENOENT", "ENOTDIR", "ELOOP", "EMLINK", "ENAMETOOLONG", "EACCES", "ENXIO"]);

/** What cannot be reached, or only through a link, is not there. */
export function unlessAbsent(error: unknown): undefined {
  if (absences.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
  throw error;
}

/** A folder that was reached through no symbolic link. On Linux, a link put in its place later is not followed either. */
export class HeldFolder {
  private constructor(
    private readonly base: string,
    private readonly handle?: FileHandle,
  ) {}

  /** `root` is a real path. */
  static async root(root: string): Promise<HeldFolder | undefined> {
    const folder = await HeldFolder.#open(root);
    if (folder && (await realpath(folder.base).catch(() => undefined)) === root) return folder;
    await folder?.close();
    return undefined;
  }

  static async #open(path: string): Promise<HeldFolder | undefined> {
    if (!holdsDescriptors) {
      return (await lstat(path).catch(unlessAbsent))?.isDirectory() ? new HeldFolder(path) : undefined;
    }
    const flags = constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW;
    const handle = await open(path, flags).catch(unlessAbsent);
    return handle && new HeldFolder(`${descriptors}/${handle.fd}`, handle);
  }

  /** The path of one of its entries, for a call that does not follow a link in the last place. */
  entry(name: string): string {
    return join(this.base, name);
  }

  child(name: string): Promise<HeldFolder | undefined> {
    return HeldFolder.#open(this.entry(name));
  }

  status(name: string): Promise<BigIntStats | undefined> {
    return lstat(this.entry(name), { bigint: true }).catch(unlessAbsent);
  }

  /** Whether a name reaches an entry that is spelt otherwise, as where case is ignored. That would slip past a rule on paths. */
  async isAlias(name: string): Promise<boolean> {
    const spellings = [name.toLowerCase(), name.toUpperCase(), name.normalize("NFC"), name.normalize("NFD")];
    for (const spelling of new Set(spellings)) {
      if (spelling === name || !(await this.status(spelling))) continue;
      return (await this.status(name)) !== undefined && !(await readdir(this.entry("."))).includes(name);
    }
    return false;
  }

  /** Does not wait for a writer, should a pipe have taken the file's place. */
  openFile(name: string): Promise<FileHandle> {
    return open(this.entry(name), constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  }

  async close(): Promise<void> {
    await this.handle?.close();
  }
}
