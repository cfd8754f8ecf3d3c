import { open, stat, type FileHandle } from "node:fs/promises";
import { dirname } from "node:path";
import { RowgateError } from "../errors/rowgate-error.js";
import { checkCount, rangeWithin, type BlobOp } from "./blob-op.js";
import { chunksOf, fileChanged, gather, sourceOfFile, writeFully } from "./byte-source.js";
import { replaceFile } from "./replace-file.js";

/** A file as a blob. `replace` and `copyFrom` create it if it does not exist. */
export function fileBlob(path: string): BlobOp {
  function explain(error: unknown, what = `file ${JSON.stringify(path)}`): never {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    throw new RowgateError("NOT_FOUND", `There is no ${what}.`, { cause: error });
  }

  async function* readChunks(offset: number, size?: number): AsyncIterable<Uint8Array> {
    const file = await open(path, "r").catch(explain);
    try {
      const { length, stamp } = await describe(file);
      for await (const chunk of chunksOf(sourceOfFile(file, length), rangeWithin(length, offset, size))) {
        // No lock keeps other programs out, so a write can only be noticed.
        if ((await describe(file)).stamp !== stamp) throw fileChanged();
        yield chunk;
      }
    } finally {
      await file.close();
    }
  }

  const replace: BlobOp["replace"] = async (data) => {
    await stat(dirname(path)).catch((error: unknown) =>
      explain(error, `folder ${JSON.stringify(dirname(path))}`),
    );
    await replaceFile(path, data);
  };

  return {
    length: async () => (await stat(path).catch(explain)).size,
    async read(offset = 0, size) {
      checkCount("offset", offset);
      checkCount("size", size);
      return gather(readChunks(offset, size));
    },
    chunks: () => readChunks(0),
    async write(offset, data) {
      checkCount("offset", offset);
      const file = await open(path, "r+").catch(explain);
      try {
        if (offset > (await file.stat()).size) await file.truncate(offset);
        await writeFully(file, data, offset);
      } finally {
        await file.close();
      }
    },
    replace,
    copyFrom: (source) => replace(source.chunks()),
  };
}

async function describe(file: FileHandle): Promise<{ length: number; stamp: string }> {
  const { size, mtimeNs } = await file.stat({ bigint: true });
  return { length: Number(size), stamp: `${String(size)} ${String(mtimeNs)}` };
}
