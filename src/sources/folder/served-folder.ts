import { RowgateError } from "../../errors/rowgate-error.js";
import { HeldFolder } from "./held-folder.js";

/** What a batch of edits leaves beside a file until it ends. */
export const sparePrefix = ".rowgate-";

const longestName = 255;
const forbidden = process.platform === "win32" ? /[\0/\\:]|[. ]$/ : /[\0/]/;

/** The folder of a folder model, and the rules for the paths within it. */
export class ServedFolder {
  constructor(
    private readonly root: string,
    private readonly showsHidden: boolean,
  ) {}

  serves(name: string): boolean {
    if (["", ".", ".."].includes(name) || forbidden.test(name) || Buffer.byteLength(name) > longestName)
      return false;
    return !name.startsWith(this.showsHidden ? sparePrefix : ".");
  }

  /** The folders on a path, and its last name. Undefined unless all are served. */
  split(path: string): { readonly folders: string[]; readonly name: string } | undefined {
    const folders = path.split("/");
    return folders.every((name) => this.serves(name)) ? { name: folders.pop() ?? "", folders } : undefined;
  }

  async hold(): Promise<HeldFolder> {
    const folder = await HeldFolder.root(this.root);
    if (folder) return folder;
    throw new RowgateError(
      "UNAVAILABLE",
      "The source's folder is gone, cannot be read, or has become a link.",
    );
  }

  /** Runs `work` in the folder that holds a path, if there is one. */
  async within<Result>(
    path: string,
    work: (folder: HeldFolder, name: string) => Promise<Result>,
  ): Promise<Result | undefined> {
    const parts = this.split(path);
    if (!parts) return undefined;
    let folder: HeldFolder | undefined = await this.hold();
    try {
      for (const name of parts.folders) {
        const parent: HeldFolder = folder;
        folder = (await parent.isAlias(name)) ? undefined : await parent.child(name);
        await parent.close();
        if (!folder) return undefined;
      }
      return (await folder.isAlias(parts.name)) ? undefined : await work(folder, parts.name);
    } finally {
      await folder?.close();
    }
  }
}
