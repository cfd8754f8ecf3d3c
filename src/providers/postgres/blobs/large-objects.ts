import { bind, empty, identifier, join, sql, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";

export const largestObject = 2 ** 42 - 2048;

const readMode = sql`262144`;
const fromEnd = sql`2`;

/** NULL where the cell names no object, which would otherwise fail the whole statement. */
function ifObjectExists(reference: Sql, expression: Sql): Sql {
  return sql`(select ${expression} from pg_catalog.pg_largeobject_metadata as _rowgate_object (_rowgate_oid)
    where _rowgate_oid = ${reference})`;
}

export function largeObjectLength(reference: Sql): Sql {
  const length = sql`pg_catalog.lo_lseek64(pg_catalog.lo_open(_rowgate_oid, ${readMode}), 0, ${fromEnd})`;
  return ifObjectExists(reference, length);
}

/** `range` is an offset and a length; without it, all the bytes. */
export function largeObjectBytes(reference: Sql, range?: Sql): Sql {
  return ifObjectExists(reference, sql`pg_catalog.lo_get(_rowgate_oid${range ? sql`, ${range}` : empty})`);
}

/** Every column of the database that can name a large object, and whether all its rows can be seen. */
const holdingColumns = sql`
  with recursive holding (type, is_array) as (
    select 'pg_catalog.oid'::regtype::oid, false
    union
    select t.oid, h.is_array or t.typtype <> 'd'
    from holding h join pg_catalog.pg_type t on h.type in (t.typbasetype, t.typelem)
  )
  select n.nspname, c.relname, a.attname, h.is_array,
    has_schema_privilege(n.oid, 'usage') and has_column_privilege(c.oid, a.attnum, 'select')
      and not row_security_active(c.oid)
  from holding h
    join pg_catalog.pg_attribute a on a.atttypid = h.type and a.attnum > 0 and not a.attisdropped
    join pg_catalog.pg_class c on c.oid = a.attrelid
    join pg_catalog.pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'm') and c.relispopulated and not c.relispartition
    and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'`;

/** For each such column, a query for the rows that hold `object.oid`. Undefined if some cannot be seen. */
async function usesOfObject(session: Session): Promise<Sql[] | undefined> {
  const columns = await session.rows(holdingColumns);
  if (columns.some(([, , , , visible]) => visible !== "t")) return undefined;
  return columns.map(([schema, table, name, isArray]) => {
    const cell = identifier("holder", String(name));
    const uses = isArray === "t" ? sql`object.oid = any (${cell}::oid[])` : sql`object.oid = ${cell}`;
    return sql`select from ${identifier(String(schema), String(table))} as holder where ${uses}`;
  });
}

/** Whether an object may be changed in place: it is the user's own, and provably only one cell holds it. */
export async function isUnshared(session: Session, object: Sql): Promise<boolean> {
  const uses = await usesOfObject(session);
  if (!uses) return false;
  const [row] = await session.rows(sql`select pg_catalog.pg_has_role(object.lomowner, 'usage')
      and (select count(*) from (${join(uses, sql` union all `)} limit 2) as uses) = 1
    from pg_catalog.pg_largeobject_metadata as object where object.oid = ${object}`);
  return row?.[0] === "t";
}

/** Unlinks those of the objects that are the user's own and that provably no row uses. */
export async function unlinkUnused(session: Session, objects: readonly string[]): Promise<void> {
  const unused = (await usesOfObject(session))?.map((rows) => sql` and not exists (${rows})`);
  if (!unused) return;
  await session.rows(sql`select count(pg_catalog.lo_unlink(object.oid))
    from pg_catalog.pg_largeobject_metadata as object
    where object.oid = any (${bind(writeArray(objects))}::oid[])
      and pg_catalog.pg_has_role(object.lomowner, 'usage')${join(unused, empty)}`);
}
