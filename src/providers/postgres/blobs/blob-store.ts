import { bind, sql, type Cell, type Sql } from "../../../sql/sql.js";
import { isBytes } from "../../../values/value-type.js";
import { cellReference, chunkSize, selectOfCell, type BlobCell, type BlobStore } from "../../blob-store.js";
import type { Session } from "../../session.js";
import { blobVersion } from "./blob-version.js";
import { replaceBlob, writeBlob } from "./blob-writes.js";
import { dialect } from "../dialect.js";
import { largestObject } from "./large-objects.js";
import { nativeOf } from "../values/native.js";

/** One allocation in the server holds less than 1 GiB, and the row's other cells need room too. */
const largestBytea = 2 ** 30 - 2 ** 20;
/** The driver turns each piece into a string. Short strings are garbage-collected at once, and long ones pile up. */
const pieceSize = 16 * 1024;

async function seeks(session: Session, cell: BlobCell): Promise<boolean> {
  if (nativeOf(cell.column).largeObject) return true;
  if (!isBytes(cell.column.info.type) || cell.model.table.kind === "view") return false;
  const reference = cellReference(dialect, cell);
  const isPlain = sql`pg_catalog.pg_column_size(${reference}) >= pg_catalog.octet_length(${reference})`;
  const [row] = await session.rows(selectOfCell(dialect, cell, isPlain));
  return row?.[0] === "t";
}

async function* chunks(
  session: Session,
  cell: BlobCell,
  start: number,
  end: number,
): AsyncIterable<Uint8Array> {
  if (start >= end) return;
  const reference = cellReference(dialect, cell);
  const size = sql`least(${bind(pieceSize)}::int4, ${bind(end)}::int8 - start)::int4`;
  // Each slice of a compressed value would decompress all that precedes it, so decompress it once.
  const value = (await seeks(session, cell)) ? reference : dialect.blobSlice(cell.column, reference, 0, end);
  const slice: Sql = nativeOf(cell.column).largeObject
    ? sql`pg_catalog.lo_get((${selectOfCell(dialect, cell, value)}), start, ${size})`
    : sql`pg_catalog.substr((${selectOfCell(dialect, cell, value)}), start::int4 + 1, ${size})`;
  const statement = sql`select ${slice}
    from pg_catalog.generate_series(${bind(start)}::int8, ${bind(end - 1)}::int8, ${bind(pieceSize)}::int8) as _rowgate_chunk (start)`;
  for await (const rows of session.stream(statement, chunkSize / pieceSize)) yield joinPieces(rows);
}

/** Empties `rows`, so that their text is not kept while the chunk is used. */
function joinPieces(rows: Cell[][]): Uint8Array {
  const chunk = Buffer.allocUnsafe(chunkSize);
  let length = 0;
  for (const [piece] of rows.splice(0)) length += chunk.write(String(piece ?? "").slice(2), length, "hex");
  return chunk.subarray(0, length);
}

export const postgresBlobStore: BlobStore = {
  loadsWholeValues: false,
  digest: (column, reference) => sql`pg_catalog.sha256(${dialect.blobSlice(column, reference, 0, Infinity)})`,
  capacity: (column) => (nativeOf(column).largeObject ? largestObject : largestBytea),
  seeks,
  version: blobVersion,
  chunks,
  replace: replaceBlob,
  write: writeBlob,
};
