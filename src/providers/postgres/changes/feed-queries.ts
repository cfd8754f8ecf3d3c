import { bind, identifier, sql, type Sql } from "../../../sql/sql.js";
import type { Feed, PolicyDependencies, TableName } from "../../feed.js";
import type { Session } from "../../provider.js";
import { writeArray } from "../codecs/array-literal.js";

export function qualifiedName({ schema = "public", name }: TableName): Sql {
  return identifier(schema, name);
}

/** Every change to a catalog writes a row version, so counting them and summing their makers notices any. */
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
      union all select xmin from pg_rewrite where ev_class in (select oid from relations)
      union all select xmin from pg_description
        where classoid = 'pg_class'::regclass and objoid = any (array(select oid from relations))
      union all select xmin from pg_constraint where connamespace in (select oid from spaces)
      union all select xmin from pg_trigger where not tgisinternal
      union all select xmin from pg_proc where oid = any (array(select tgfoid from pg_trigger where not tgisinternal))
      union all select xmin from pg_type where typtype = 'd'
      union all select xmin from pg_enum
      union all select xmin from pg_policy
    ) as versions`);
  return rows.flat().join();
}

const eventBits = { insert: 4, delete: 8, update: 16 };

export const triggers: Feed["triggers"] = async (session) => {
  const rows = await session.rows(sql`
    select c.relname, found.events, found.text from (
      select tgrelid, tgtype::int, encode(tgargs, 'escape') || ' ' || prosrc from pg_trigger join pg_proc p on p.oid = tgfoid
      where not tgisinternal and tgenabled <> 'D' and not starts_with(tgname, '_rowgate')
      union
      select ev_class, case ev_type when '2' then 16 when '3' then 4 else 8 end, pg_get_ruledef(oid) from pg_rewrite where ev_type <> '1'
    ) as found (relation, events, text)
      join pg_class c on c.oid = coalesce(pg_partition_root(relation), relation)`);
  return rows.map(([name, bits, text]) => ({
    table: String(name),
    events: Object.entries(eventBits).flatMap(([event, bit]) => (Number(bits) & bit ? event : [])),
    text: String(text),
  }));
};

export async function viewDependencies(session: Session, view: TableName): Promise<TableName[]> {
  const rows = await session.rows(sql`
    with recursive reads (oid) as (
      select to_regclass(${bind(qualifiedName(view).text)})::oid
      union
      select d.refobjid from reads join pg_rewrite r on r.ev_class = reads.oid and r.ev_type = '1'
        join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = r.oid and d.refclassid = 'pg_class'::regclass
    )
    select n.nspname, c.relname from reads join pg_class c using (oid) join pg_namespace n on n.oid = c.relnamespace`);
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
      left join pg_class other on other.oid = d.refobjid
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
