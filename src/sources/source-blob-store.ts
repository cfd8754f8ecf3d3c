import { open } from "node:fs/promises";
import { chunksOf, writeFully } from "../blobs/byte-source.js";
import {
  cellReference,
  selectOfCell,
  updateOfCell,
  type BlobCell,
  type BlobPatch,
  type BlobStore,
} from "../providers/blob-store.js";
import type { Session, Transaction, WriteResult } from "../providers/session.js";
import { scratchBlobStore } from "../providers/scratch/blob-store.js";
import { scratchDialect as dialect } from "../providers/scratch/dialect.js";
import { stubCell, stubIn } from "../providers/scratch/outside-blobs.js";
import { bind, type Cell } from "../sql/sql.js";
import { blobChanged } from "./source-bytes.js";
import type { SourceSession } from "./source-session.js";
import { SourceTransaction } from "./source-transaction.js";
import type { Source } from "./source.js";

async function rawCell(session: Session, cell: BlobCell): Promise<Cell> {
  return (await session.rows(selectOfCell(dialect, cell, cellReference(dialect, cell))))[0]?.[0] ?? null;
}

async function* chunks(
  session: Session,
  cell: BlobCell,
  start: number,
  end: number,
): AsyncIterable<Uint8Array> {
  if (start >= end) return;
  const raw = await rawCell(session, cell);
  if (raw === null) throw blobChanged();
  yield* (session as SourceSession | SourceTransaction).bytes.chunks(raw, { start, end });
}

/** The model sees the new bytes only at the commit, so they wait in a scratch file. */
async function write(
  transaction: Transaction,
  cell: BlobCell,
  { length, offset, source }: BlobPatch,
): Promise<WriteResult> {
  if (!(transaction instanceof SourceTransaction)) throw new TypeError("The transaction is not a source's");
  const place = transaction.newUpload();
  const newLength = Math.max(length, offset + source.length);
  const file = await open(place, "wx", 0o600);
  try {
    const copy = async (pieces: AsyncIterable<Uint8Array>, start: number): Promise<void> => {
      let position = start;
      for await (const piece of pieces) {
        await writeFully(file, piece, position);
        position += piece.length;
      }
    };
    await file.truncate(newLength);
    await copy(chunks(transaction, cell, 0, length), 0);
    await copy(chunksOf(source, { start: 0, end: source.length }), offset);
  } finally {
    await file.close();
  }
  return transaction.write(updateOfCell(cell, bind(stubCell({ length: newLength, place }))));
}

const outsideStore: BlobStore = {
  loadsWholeValues: false,
  guardsVersion: true,
  capacity: () => Number.MAX_SAFE_INTEGER,
  seeks: () => Promise.resolve(true),
  version: async (session, cell) => stubIn(await rawCell(session, cell))?.version,
  chunks,
  replace: (transaction, cell, source) => write(transaction, cell, { length: 0, offset: 0, source }),
  write,
};

export function blobStoreOf({ model }: Source): BlobStore {
  return model.readBlob ? outsideStore : scratchBlobStore;
}
