import { bind, sql, type Sql } from "../../../sql/sql.js";
import { cellReference, selectOfCell, type BlobCell } from "../../blob-store.js";
import type { Session } from "../../session.js";
import { dialect, tableName } from "../dialect.js";
import { nativeOf } from "../values/native.js";

/**
 * A version that changes with every commit on the server. It is the fallback when the role may not read a finer
 * one.
 */
const snapshot = sql`pg_catalog.txid_current_snapshot()::text`;

/** Every update makes a new row version. A partition that is a foreign table has none. */
const rowVersion = sql`t.tableoid::text || t.ctid::text || nullif(t.xmin::text, '0')`;

/** A write to a large object leaves the row as it is, and makes new versions of the object's pages. */
function pageVersions(reference: Sql): Sql {
  return sql`(select ${reference}::text || ':' || pg_catalog.md5(pg_catalog.string_agg(page.xmin::text || page.ctid::text, ''))
    from pg_catalog.pg_largeobject as page where page.loid = ${reference})`;
}

export async function blobVersion(session: Session, cell: BlobCell): Promise<string | undefined> {
  const { largeObject } = nativeOf(cell.column);
  const table = largeObject ? "pg_catalog.pg_largeobject" : tableName(cell.model.table).text;
  const [relation] = await session.rows(sql`select pg_catalog.has_table_privilege(oid, 'select')
    from pg_catalog.pg_class where oid = ${bind(table)}::regclass and relkind in ('r', 'p', 'm')`);
  // A view or a foreign table can give other bytes with no commit here.
  if (!relation) return undefined;
  const reference = cellReference(dialect, cell);
  const exact = largeObject ? pageVersions(reference) : rowVersion;
  const rough = largeObject ? sql`${reference}::text || ':' || ${snapshot}` : snapshot;
  // A server that was restored from a backup gives out the same transaction numbers again.
  const version = sql`pg_catalog.pg_postmaster_start_time()::text || ' ' || ${relation[0] === "t" ? exact : rough}`;
  const [[found] = []] = await session.rows(selectOfCell(dialect, cell, version));
  return typeof found === "string" ? found : undefined;
}
