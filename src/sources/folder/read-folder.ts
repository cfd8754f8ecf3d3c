import type { BigIntStats } from "node:fs";
import { readdir } from "node:fs/promises";
import { posix } from "node:path";
import { chunksOf, fileChanged, sourceOfFile } from "../../blobs/byte-source.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { compareStrings } from "../../values/codecs/string.js";
import type { BlobRange } from "../model-definition.js";
import { unlessAbsent, type HeldFolder } from "./held-folder.js";
import type { ServedFolder } from "./served-folder.js";

const versionOf = ({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string =>
  [dev, ino, size, mtimeNs, ctimeNs].join();

export const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

export async function fileRow(folder: HeldFolder, path: string): Promise<object | undefined> {
  const name = posix.basename(path);
  const status = await folder.status(name);
  if (!status?.isFile()) return undefined;
  return {
    path,
    folder: folderOf(path),
    name,
    size: status.size,
    modified: new Date(Number((status.mtimeNs + 500_000n) / 1_000_000n)),
    contents: { length: Number(status.size), version: versionOf(status) },
  };
}

/** The files whose paths come after `after`, in the order of their paths. It closes `folder`. */
export async function* listFiles(
  served: ServedFolder,
  folder: HeldFolder,
  after: string,
  prefix = "",
): AsyncIterable<object> {
  try {
    const entries = (await readdir(folder.entry("."), { withFileTypes: true }).catch(unlessAbsent)) ?? [];
    const paths = entries
      .filter(({ name }) => served.serves(name))
      .map((entry) => `${prefix}${entry.name}${entry.isDirectory() ? "/" : ""}`)
      .filter((path) => compareStrings(path, after) > 0 || (path.endsWith("/") && after.startsWith(path)));
    // Two names that are not UTF-8 may read the same.
    for (const path of new Set(paths.sort(compareStrings))) {
      if (path.endsWith("/")) {
        const child = await folder.child(posix.basename(path));
        if (child) yield* listFiles(served, child, after, path);
      } else {
        const row = await fileRow(folder, path);
        if (row) yield row;
      }
    }
  } finally {
    await folder.close();
  }
}

export async function* readFile(served: ServedFolder, range: BlobRange): AsyncIterable<Uint8Array> {
  const file = await served.within(String(range.key.path), (folder, name) =>
    folder
      .openFile(name)
      .catch((error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== "EACCES") throw error;
        throw new RowgateError("FORBIDDEN", "The server has no permission to read this file.");
      })
      .catch(unlessAbsent),
  );
  if (!file) throw fileChanged();
  try {
    for await (const chunk of chunksOf(sourceOfFile(file, range.end), range)) {
      // No lock keeps other programs out, so a write can only be noticed.
      if (versionOf(await file.stat({ bigint: true })) !== range.version) throw fileChanged();
      yield chunk;
    }
  } finally {
    await file.close();
  }
}
