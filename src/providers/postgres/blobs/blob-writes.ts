import { bind, sql, type Sql } from "../../../sql/sql.js";
import { isBytes } from "../../../values/value-type.js";
import {
  cellReference,
  selectOfCell,
  updateOfCell,
  type BlobCell,
  type BlobPatch,
  type ByteSource,
} from "../../blob-store.js";
import type { Transaction, WriteResult } from "../../session.js";
import { asObject, copyObject, createObject, growObject, putBytes } from "./blob-objects.js";
import { dialect } from "../dialect.js";
import { isUnshared } from "./large-objects.js";
import { castTo, nativeOf } from "../values/native.js";

/** A longer value is sent in pieces. */
const longestParameter = 8 * 1024 * 1024;

export async function replaceBlob(
  transaction: Transaction,
  cell: BlobCell,
  source: ByteSource,
): Promise<WriteResult> {
  if (!nativeOf(cell.column).largeObject) return updateBytes(transaction, cell, 0, source, (bytes) => bytes);
  await transaction.releaseBlobs(cell.model.table, [cell.column], cell.condition);
  const object = await createObject(transaction);
  await putBytes(transaction, object, 0, source);
  return transaction.write(updateOfCell(cell, object));
}

export async function writeBlob(
  transaction: Transaction,
  cell: BlobCell,
  patch: BlobPatch,
): Promise<WriteResult> {
  if (nativeOf(cell.column).largeObject) return writeObject(transaction, cell, patch);
  const { length, offset, source } = patch;
  const start = Math.min(offset, length);
  const old = dialect.blobSlice(cell.column, cellReference(dialect, cell), 0, length);
  const overlay = (bytes: Sql): Sql => sql`overlay(${old} placing ${bytes} from ${bind(start + 1)}::int4)`;
  return updateBytes(transaction, cell, offset - start, source, overlay);
}

async function writeObject(transaction: Transaction, cell: BlobCell, patch: BlobPatch): Promise<WriteResult> {
  const { length, offset, source } = patch;
  const [[held = null] = []] = await transaction.rows(
    selectOfCell(dialect, cell, cellReference(dialect, cell)),
  );
  let object = asObject(held);
  if (!(await isUnshared(transaction, object))) {
    await transaction.releaseBlobs(cell.model.table, [cell.column], cell.condition);
    object = await copyObject(transaction, object, length);
  }
  if (offset > length) await growObject(transaction, object, offset);
  await putBytes(transaction, object, offset, source);
  // Update the row even if it keeps its object, so that the table's grants, policies and triggers apply.
  return transaction.write(updateOfCell(cell, object));
}

/**
 * Updates a cell that is not a large object. `express` makes the new value from `gap` zeros followed by the
 * source.
 */
async function updateBytes(
  transaction: Transaction,
  cell: BlobCell,
  gap: number,
  source: ByteSource,
  express: (bytes: Sql) => Sql,
): Promise<WriteResult> {
  const { column } = cell;
  const update = (bytes: Sql): Promise<WriteResult> => {
    const value = isBytes(column.info.type)
      ? express(bytes)
      : sql`pg_catalog.convert_from(${express(bytes)}, 'UTF8')${castTo(nativeOf(column).type)}`;
    return transaction.write(updateOfCell(cell, value));
  };
  if (gap + source.length <= longestParameter) {
    const bytes = Buffer.alloc(gap + source.length);
    await source.readInto(bytes.subarray(gap), 0);
    return update(sql`${bind(bytes)}::bytea`);
  }
  // Appending to the cell would rewrite it for each piece, so the pieces are gathered in a large object.
  const gathered = await createObject(transaction);
  if (gap > 0) await growObject(transaction, gathered, gap);
  await putBytes(transaction, gathered, gap, source);
  const result = await update(sql`pg_catalog.lo_get(${gathered})`);
  await transaction.rows(sql`select pg_catalog.lo_unlink(${gathered})`);
  return result;
}
