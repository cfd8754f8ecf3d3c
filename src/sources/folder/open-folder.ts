import { realpath, stat } from "node:fs/promises";
import { posix } from "node:path";
import type { HookValues } from "../../config/config.js";
import { anyText, flag } from "../../config/schema-parts.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { checkOptions, checkPath } from "../check-options.js";
import type { FolderModelOptions } from "../folder-model.js";
import type { BlobContents, ModelContext, OpenModel } from "../model-definition.js";
import { checkNewPath } from "./check-new-path.js";
import { FolderBatch, type NewContents } from "./folder-batch.js";
import { fileRow, folderOf, listFiles, readFile } from "./read-folder.js";
import { ServedFolder } from "./served-folder.js";

const pathOf = (row: HookValues): string => row.path as string;

function columnsOf(served: ServedFolder): OpenModel["columns"] {
  return {
    path: { type: "String!", description: "From the top of the folder, with / between names." },
    folder: {
      type: "String!",
      description: "The path without the file's name; empty at the top.",
      // Checked here, so that a dry run refuses a bad path too.
      async compute(row, changed) {
        if (changed.includes("path")) await checkNewPath(served, pathOf(row));
        return folderOf(pathOf(row));
      },
    },
    name: { type: "String!", compute: (row) => posix.basename(pathOf(row)) },
    size: {
      type: "BigInt!",
      description: "In bytes.",
      compute: (row) => (row.contents as BlobContents).length,
    },
    modified: {
      type: "DateTime!",
      zoned: true,
      compute: (row, changed) => (changed.includes("contents") ? new Date() : (row.modified as string)),
    },
    contents: { type: "Blob!", default: "" },
  };
}

function editsOf(served: ServedFolder): Partial<OpenModel> {
  const batches = new WeakMap<AbortSignal, FolderBatch>();
  let lastBatch: Promise<unknown> = Promise.resolve();
  const batchOf = ({ signal }: ModelContext): FolderBatch => {
    const batch = batches.get(signal) ?? new FolderBatch(served, signal);
    batches.set(signal, batch);
    return batch;
  };
  return {
    insert: (row, context) => batchOf(context).create(pathOf(row), row as NewContents),
    async update(key, values, context) {
      const path = pathOf({ ...key, ...values });
      if (path !== pathOf(key)) await batchOf(context).move(pathOf(key), path);
      if (values.contents) {
        await batchOf(context).replace(path, {
          modified: new Date().toISOString(),
          ...values,
        } as NewContents);
      }
    },
    delete: (key, context) => batchOf(context).remove(pathOf(key)),
    transaction(work, context) {
      // A batch that timed out may still be undoing its changes.
      const done = lastBatch.then(work).then(
        () => batchOf(context).end("commit"),
        async (error: unknown) => {
          await batchOf(context).end("rollback");
          throw error;
        },
      );
      lastBatch = done.catch(() => undefined);
      return done;
    },
    close: () => lastBatch,
  };
}

export async function openFolder(given: string | URL, options: FolderModelOptions): Promise<OpenModel> {
  const path = checkPath(given);
  checkOptions(options, { description: anyText, writable: flag, hidden: flag });
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) {
    throw new RowgateError("BAD_CONFIGURATION", `There is no folder at ${path}.`);
  }
  const served = new ServedFolder(await realpath(path), options.hidden ?? false);
  return {
    description: options.description,
    columns: columnsOf(served),
    key: ["path"],
    sorted: true,
    async *rows({ after }) {
      yield* listFiles(served, await served.hold(), after ? pathOf(after) : "");
    },
    find: (key) => served.within(pathOf(key), (folder) => fileRow(folder, pathOf(key))),
    readBlob: (range) => readFile(served, range),
    ...(options.writable && editsOf(served)),
  };
}
