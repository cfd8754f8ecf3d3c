import { constants } from "node:buffer";
import { allOf } from "../../../sql/conditions.js";
import { bind, sql } from "../../../sql/sql.js";
import {
  cellReference,
  chunkSize,
  selectOfCell,
  updateOfCell,
  type BlobCell,
  type BlobStore,
} from "../../blob-store.js";
import type { Session, Transaction, WriteResult } from "../../session.js";
import { withBindable } from "./blob-functions.js";
import { sqliteDialect as dialect } from "../dialect.js";

/** The driver limits a row to the length of the longest JavaScript string. This leaves room for the other cells. */
const capacity = Math.min(constants.MAX_STRING_LENGTH, 1e9) - 1024 * 1024;

const integer = (value: number) => bind(BigInt(value));

/** SQLite evaluates a subquery that is not correlated only once, so the value is loaded once. */
async function* chunks(
  session: Session,
  cell: BlobCell,
  start: number,
  end: number,
): AsyncIterable<Uint8Array> {
  if (start >= end) return;
  const value = selectOfCell(dialect, cell, sql`cast(${cellReference(dialect, cell)} as blob)`);
  const statement = sql`with recursive _rowgate_chunk (start) as (
      select ${integer(start)}
      union all select start + ${integer(chunkSize)} from _rowgate_chunk where start + ${integer(chunkSize)} < ${integer(end)}
    )
    select substr((${value}), start + 1, min(${integer(chunkSize)}, ${integer(end)} - start)) from _rowgate_chunk`;
  for await (const rows of session.stream(statement, 4)) {
    for (const [bytes = null] of rows) if (bytes !== null) yield dialect.bytes(bytes);
  }
}

/** `fill` is given `length` zeros. */
function storeValue(
  transaction: Transaction,
  cell: BlobCell,
  length: number,
  fill: (value: Uint8Array) => Promise<void>,
): Promise<WriteResult> {
  return withBindable(length, async (value, freed) => {
    await fill(value);
    const condition = allOf([freed, cell.condition]);
    return transaction.write(updateOfCell({ ...cell, condition }, bind(value)));
  });
}

/** The driver has no incremental access to a blob, so every read and write handles the whole value. */
export const sqliteBlobStore: BlobStore = {
  loadsWholeValues: true,
  digest: (_column, reference) => sql`_rowgate_sha256(cast(${reference} as blob))`,
  capacity: () => capacity,
  seeks: () => Promise.resolve(false),
  async version(session, { model }) {
    // A view may compute its bytes from the time or by chance.
    if (model.table.kind === "view") return undefined;
    // `data_version` can be compared only within one connection, so the version names the connection too.
    const [row] = await session.rows(
      sql`select _rowgate_connection() || ':' || data_version from pragma_data_version`,
    );
    return row && String(row[0]);
  },
  chunks,
  replace: (transaction, cell, source) =>
    storeValue(transaction, cell, source.length, (value) => source.readInto(value, 0)),
  // Not by `||`, which works on text and would damage the bytes in a UTF-16 database.
  write: (transaction, cell, { length, offset, source }) =>
    storeValue(transaction, cell, Math.max(length, offset + source.length), async (value) => {
      let position = 0;
      for await (const chunk of chunks(transaction, cell, 0, length)) {
        value.set(chunk, position);
        position += chunk.length;
      }
      await source.readInto(value.subarray(offset, offset + source.length), 0);
    }),
};
