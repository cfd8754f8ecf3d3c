import type { TableName } from "../../../catalog/table-info.js";
import { bind, identifier, sql, type Sql } from "../../../sql/sql.js";
import type { PolicyDependencies } from "../../feed.js";
import type { Session } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";

export function qualifiedName({ schema = "public", name }: TableName): Sql {
  return identifier(schema, name);
}

/**
 * Every change to a catalog writes a new row version, so their count and the sum of their transaction ids notice any.
 * Triggers, rules, foreign keys and users' functions (oids from 16384) count in every schema, as do the grants
 * that publishing needs.
 */
export async function schemaVersion(session: Session, schemas: readonly string[]): Promise<string> {
  const rows = await session.rows(sql`
    with spaces as (select oid, xmin from pg_namespace where nspname = any (${bind(writeArray(schemas))}::text[])),
      relations as (select oid, xmin from pg_class where relnamespace in (select oid from spaces))
    select count(*), sum(xmin::text::int8) from (
      select xmin from spaces
      union all select xmin from relations
      union all select xmin from pg_attribute where attnum > 0 and attrelid = any (array(select oid from relations))
      union all select xmin from pg_attrdef where adrelid in (select oid from relations)
      union all select xmin from pg_index where indrelid in (select oid from relations)
      union all select xmin from pg_rewrite where ev_class in (select oid from relations) or ev_type <> '1'
      union all select xmin from pg_description
        where classoid = 'pg_class'::regclass and objoid = any (array(select oid from relations))
      union all select xmin from pg_constraint where connamespace in (select oid from spaces) or contype = 'f'
      union all select xmin from pg_trigger where not tgisinternal
      union all select xmin from pg_inherits
      union all select xmin from pg_proc where oid >= 16384
        and pronamespace not in (select oid from pg_namespace where starts_with(nspname, 'pg_temp'))
      union all select xmin from pg_proc where proname = 'pg_notify'
      union all select xmin from pg_class where oid in ('pg_class'::regclass, 'pg_namespace'::regclass, 'pg_trigger'::regclass)
      union all select xmin from pg_type where typtype = 'd'
      union all select xmin from pg_enum
      union all select xmin from pg_policy
    ) as versions`);
  return rows.flat().join();
}

export async function viewDependencies(session: Session, view: TableName): Promise<TableName[]> {
  const rows = await session.rows(sql`
    with recursive reads (oid) as (
      select to_regclass(${bind(qualifiedName(view).text)})::oid
      union
      select d.refobjid from reads join pg_rewrite r on r.ev_class = reads.oid and r.ev_type = '1'
        join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = r.oid and d.refclassid = 'pg_class'::regclass
    )
    select n.nspname, c.relname from reads join pg_class c on c.oid = coalesce(pg_partition_root(reads.oid), reads.oid)
      join pg_namespace n on n.oid = c.relnamespace`);
  return rows.map(([schema, name]) => ({ schema: String(schema), name: String(name) }));
}

export async function policyDependencies(
  session: Session,
  table: TableName,
): Promise<PolicyDependencies | undefined> {
  const rows = await session.rows(sql`
    select distinct d.refobjid = c.oid, a.attname, n.nspname, other.relname,
      p.polqual::text ~ ':varattno 0 '
    from pg_class c left join pg_policy p on p.polrelid = c.oid and p.polcmd in ('r', '*')
      left join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        and d.refclassid = 'pg_class'::regclass and d.deptype = 'n'
      left join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
      left join pg_class other on other.oid = coalesce(pg_partition_root(d.refobjid), d.refobjid)
      left join pg_namespace n on n.oid = other.relnamespace
    where c.oid = to_regclass(${bind(qualifiedName(table).text)}) and c.relrowsecurity`);
  if (rows.length === 0) return undefined;
  const takesWholeRow = rows.some((row) => row[4] === "t");
  const columns = rows.flatMap(([isOwn, column]) => (isOwn === "t" && column ? String(column) : []));
  return {
    columns: takesWholeRow ? undefined : columns,
    otherTables: rows
      .filter(([isOwn]) => isOwn === "f")
      .map(([, , schema, name]) => ({ schema: String(schema), name: String(name) })),
  };
}
