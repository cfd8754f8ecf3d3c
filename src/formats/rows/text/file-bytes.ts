import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { RowgateError } from "../../../errors/rowgate-error.js";

/** Bytes that can be read more than once, because a column's type and convention are decided in a first pass. */
export interface FileBytes {
  /** A file's name, whose extension hints at the format. */
  readonly name?: string;
  chunks(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

const chunkSize = 64 * 1024;

const causes: Readonly<Record<string, string>> = {
  ENOENT: "it does not exist",
  ENOTDIR: "it does not exist",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
};

/** Takes a path, or the bytes themselves. */
export async function openBytes(input: string | Uint8Array): Promise<FileBytes> {
  if (typeof input !== "string") return { chunks: () => piecesOf(input) };
  if (await isPipe(input)) throw cannotRead(input, "it is not a plain file");
  return { name: input, chunks: () => readChunks(input) };
}

/** Whether the path can be read only once. */
export async function isPipe(path: string): Promise<boolean> {
  const found = await stat(path).catch((error: unknown) => {
    throw explain(path, error);
  });
  return !found.isFile() && !found.isDirectory();
}

function* piecesOf(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let start = 0; start < bytes.length; start += chunkSize)
    yield bytes.subarray(start, start + chunkSize);
}

export async function* readChunks(path: string): AsyncIterable<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: chunkSize });
  } catch (error) {
    throw explain(path, error);
  }
}

function explain(path: string, error: unknown): unknown {
  const cause = causes[(error as NodeJS.ErrnoException).code ?? ""];
  return cause ? cannotRead(path, cause) : error;
}

function cannotRead(path: string, cause: string): RowgateError {
  return new RowgateError("BAD_INPUT", `Cannot read ${JSON.stringify(path)}: ${cause}.`);
}
