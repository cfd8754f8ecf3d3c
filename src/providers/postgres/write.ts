import pg from "pg";
import type { TableInfo } from "../../catalog/table-info.js";
import { bind, sql } from "../../sql/sql.js";
import { compileWrite } from "../compile.js";
import type { WriteResult } from "../session.js";
import type { Write } from "../statement.js";
import type { Reply } from "./connections/batch.js";
import { rowsChanged, type Lease } from "./connections/lease.js";
import { grammar, tableName } from "./dialect.js";
import { notesOf } from "./schema/table-notes.js";

/** Rows written to ordinary tables, by triggers too. Only the difference of two readings means anything. */
const rowsWritten = sql`select sum(pg_catalog.pg_stat_get_xact_tuples_inserted(oid)
    + pg_catalog.pg_stat_get_xact_tuples_updated(oid) + pg_catalog.pg_stat_get_xact_tuples_deleted(oid))
  from pg_catalog.pg_class where relkind = 'r' and relnamespace <> 'pg_catalog'::regnamespace`;

export async function runWrite(lease: Lease, write: Write): Promise<WriteResult> {
  const { skippedBy, hasInsteadRule, isRestricted } = notesOf(write.table);
  const earlier = skippedBy.includes(write.verb) ? [rowsWritten] : undefined;
  const send = (described: Write): Promise<Reply> =>
    lease.send({ statement: compileWrite(grammar, described), earlier }, lease.options.maxBytes);

  let reply: Reply;
  if (write.returning && (hasInsteadRule || (isRestricted && write.verb === "insert"))) {
    // A statement that commits by itself also undoes itself.
    const tried =
      write.standsAlone && lease.mayAutocommit ? send(write) : inSavepoint(lease, () => send(write));
    reply = await tried.catch((error: unknown) => {
      if (!mayBeDueToReturning(error)) throw error;
      return send({ ...write, returning: undefined });
    });
  } else reply = await send(write);

  const count = rowsChanged(reply);
  const before = reply.earlierRows[0]?.[0]?.[0];
  return {
    count,
    rows: reply.rows,
    wroteElsewhere: async () =>
      before !== undefined && Number((await lease.rows(rowsWritten))[0]?.[0]) > Number(before) + count,
  };
}

/** With `returning`, a new row must also pass the SELECT policies, and an INSTEAD rule must have its own. */
function mayBeDueToReturning(error: unknown): boolean {
  const cause = error instanceof Error ? (error.cause ?? error) : error;
  if (!(cause instanceof pg.DatabaseError)) return false;
  const { code, routine } = cause;
  return (
    (code === "42501" && routine === "ExecWithCheckOptions") ||
    (code === "0A000" && routine === "RewriteQuery")
  );
}

export async function inSavepoint<Result>(lease: Lease, work: () => Promise<Result>): Promise<Result> {
  lease.sendAhead(sql`savepoint rowgate`);
  try {
    return await work();
  } catch (error) {
    await lease.send({ statement: sql`rollback to rowgate`, once: true });
    throw error;
  } finally {
    lease.sendAhead(sql`release rowgate`);
  }
}

const none: ReadonlySet<string> = new Set();

/** The roles that were found free to read a table. Any change of grants or policies describes it anew. */
const freeReaders = new WeakMap<TableInfo, Set<string | undefined>>();

export async function unreadableColumns(lease: Lease, table: TableInfo): Promise<ReadonlySet<string>> {
  const role = lease.options.identity?.role;
  if (!notesOf(table).isRestricted || freeReaders.get(table)?.has(role)) return none;
  const rows = await lease.rows(sql`select attname from pg_catalog.pg_attribute
    where attrelid = ${bind(tableName(table).text)}::regclass and not attisdropped and not (
      pg_catalog.has_column_privilege(attrelid, attnum, 'select') and (
        not pg_catalog.row_security_active(attrelid) or exists (
          select from pg_catalog.pg_policy, pg_catalog.unnest(polroles) as grantee
          where polrelid = attrelid and polpermissive and polcmd in ('r', '*')
            and case when grantee = 0 then true else pg_catalog.pg_has_role(grantee, 'usage') end)))`);
  if (rows.length === 0) freeReaders.set(table, (freeReaders.get(table) ?? new Set()).add(role));
  return new Set(rows.map(([name]) => String(name)));
}
