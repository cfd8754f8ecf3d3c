import { bind, sql, type Cell, type Sql } from "../../../sql/sql.js";
import type { ByteSource } from "../../blob-store.js";
import type { Transaction } from "../../session.js";

const writeMode = sql`131072`;
const putSize = 1024 * 1024;

export const asObject = (object: Cell): Sql => sql`${bind(object)}::oid`;

export async function createObject(transaction: Transaction): Promise<Sql> {
  const [[object = null] = []] = await transaction.rows(sql`select pg_catalog.lo_create(0)`);
  return asObject(object);
}

/** Writes in pieces, so that neither this process nor the server holds the whole value in memory. */
export async function putBytes(
  transaction: Transaction,
  object: Sql,
  offset: number,
  source: ByteSource,
): Promise<void> {
  const buffer = Buffer.allocUnsafe(Math.min(putSize, source.length));
  for (let position = 0; position < source.length; position += putSize) {
    const piece = buffer.subarray(0, source.length - position);
    await source.readInto(piece, position);
    await transaction.rows(
      sql`select pg_catalog.lo_put(${object}, ${bind(offset + position)}::int8, ${bind(piece)}::bytea)`,
    );
  }
}

/** Adds zeros up to `length`. */
export async function growObject(transaction: Transaction, object: Sql, length: number): Promise<void> {
  await transaction.rows(
    sql`select pg_catalog.lo_truncate64(pg_catalog.lo_open(${object}, ${writeMode}), ${bind(length)}::int8)`,
  );
}

/** A new object with the same bytes, which never leave the server. */
export async function copyObject(transaction: Transaction, object: Sql, length: number): Promise<Sql> {
  const copy = await createObject(transaction);
  const size = sql`${bind(putSize)}::int4`;
  await transaction.rows(sql`select count(pg_catalog.lo_put(${copy}, start, pg_catalog.lo_get(${object}, start, ${size})))
    from pg_catalog.generate_series(0, ${bind(length - 1)}::int8, ${size}) as start`);
  return copy;
}
