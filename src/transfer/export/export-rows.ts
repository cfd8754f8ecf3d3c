import { once } from "node:events";
import { PassThrough } from "node:stream";
import type { Caller } from "../../backend/caller.js";
import { chunksOf } from "../../blobs/byte-source.js";
import type { Model } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { createRowWriter } from "../../formats/rows/create-row-writer.js";
import { maxRowLength } from "../../formats/rows/text/scan-text.js";
import { checkOptions, exportShape } from "../check-options.js";
import type { ExportOptions, OnProgress } from "../options.js";
import { planExport, type ExportPlan } from "./plan-export.js";
import { inSnapshot, longestBlob, streamRows } from "./stream-rows.js";

export interface Export {
  readonly model: Model;
  /** Asking for the first starts the work. If it throws, what came before is not a whole file. */
  readonly chunks: AsyncIterable<Uint8Array>;
}

interface ExportSettings {
  /** The chunks go to a file, which never keeps the snapshot waiting. */
  readonly isQuick?: boolean;
  readonly onProgress?: OnProgress;
}

const pieceLength = 64 * 1024;

type Write = (bytes: Uint8Array) => Promise<unknown>;

/** Checks the request, and reads nothing yet. */
export async function exportRows(
  caller: Caller,
  modelName: string,
  options: ExportOptions,
  { isQuick, onProgress }: ExportSettings = {},
): Promise<Export> {
  checkOptions(exportShape, options);
  const plan = await planExport(caller, modelName, options);
  const { model } = plan;
  const produce = (write: Write): Promise<void> => writeRows(plan, options, write, onProgress);
  const mayWait = isQuick === true || caller.backend.providerOf(model).readsLeaveWritersFree;
  return { model, chunks: mayWait ? asPulled(produce) : spooled(caller, produce) };
}

async function writeRows(
  plan: ExportPlan,
  options: ExportOptions,
  write: Write,
  onProgress?: OnProgress,
): Promise<void> {
  const { caller, model } = plan;
  const { format = "csv", raw = false } = options;
  const columns = plan.columns.map(({ name, type }) => ({ name, title: name, type }));
  const writer = await createRowWriter(format, columns, { name: model.name, raw });
  // XML may spell a byte with five characters.
  const maxBlob = format === "xml" ? longestBlob / 4 : longestBlob;
  await inSnapshot(caller, caller.backend.providerOf(model), async (session) => {
    if (writer.measure) for await (const rows of streamRows(plan, session)) rows.forEach(writer.measure);
    let text = writer.start();
    let count = 0;
    for await (const rows of streamRows(plan, session, maxBlob)) {
      for (const row of rows) {
        const line = writer.row(row, count++);
        if (line.length > maxRowLength) throw tooLong(count);
        if ((text += line).length < pieceLength) continue;
        await write(Buffer.from(text));
        text = "";
      }
      onProgress?.(count);
    }
    await write(Buffer.from(text + writer.end(count)));
  });
}

function tooLong(row: number): RowgateError {
  const message = `Row ${row} would be longer than ${maxRowLength} characters, and could not be imported. Leave columns out with --columns.`;
  return new RowgateError("LIMIT_EXCEEDED", message);
}

/** The producer goes only as fast as the consumer, and stops when that does. */
async function* asPulled(produce: (write: Write) => Promise<void>): AsyncIterable<Uint8Array> {
  const pipe = new PassThrough({ highWaterMark: 4 * pieceLength });
  const abandoned = new AbortController();
  const produced = produce(async (bytes) => {
    abandoned.signal.throwIfAborted();
    if (!pipe.write(bytes)) await once(pipe, "drain", { signal: abandoned.signal });
  }).then(
    () => pipe.end(),
    (error: unknown) => pipe.destroy(error as Error),
  );
  try {
    yield* pipe;
  } finally {
    abandoned.abort();
    await produced;
  }
}

/** Ends the snapshot before the first byte is given, so that a slow consumer blocks no writer. */
async function* spooled(
  { backend }: Caller,
  produce: (write: Write) => Promise<void>,
): AsyncIterable<Uint8Array> {
  const file = await backend.spool.create();
  try {
    await produce((bytes) => file.append(bytes));
    yield* chunksOf(file, { start: 0, end: file.length });
  } finally {
    file.release();
  }
}
