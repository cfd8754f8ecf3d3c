import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";
import type { ColumnTraits } from "./column-type.js";
import { selectObjects } from "./select-objects.js";
import { triggersQuery, type TriggerRow } from "./triggers.js";
import { qualifiedOperator } from "./type-catalog.js";

export interface RelationRow {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  readonly kind: "r" | "p" | "f" | "v" | "m";
  readonly comment: string | null;
  /** Whether it keeps rows itself, and every role that may read it may read `ctid` and `tableoid` too. */
  readonly addressable: boolean;
  /** Null unless tables inherit from it. Then, whether it and each of them has the same primary key. */
  readonly subtablesAreKeyed: boolean | null;
  /** How many of its partitions, at any level, keep rows. */
  readonly leaves: number;
  readonly isRestricted: boolean;
  readonly create: boolean;
  readonly update: boolean;
  readonly delete: boolean;
}

export interface ColumnRow {
  readonly relation: string;
  readonly name: string;
  readonly type: string;
  readonly modifier: number;
  readonly notNull: boolean;
  readonly comment: string | null;
  readonly default: string | null;
  readonly identity: "" | "a" | "d";
  readonly computed: boolean;
  readonly sequence: string | null;
  readonly collation: ColumnTraits["collation"];
  /** Quoted. Null for the default. */
  readonly collationName: string | null;
  readonly readable: boolean;
  readonly insertable: boolean;
}

/** An index or a constraint. `relation` is the served table, and `schema` and `table` may be its partition. */
interface RuleRow {
  readonly relation: string;
  readonly schema: string;
  readonly table: string;
  readonly name: string;
  /** Whether it is declared on the served table itself. */
  readonly own: boolean;
}

/** How an index compares one of its columns. */
export interface IndexPart {
  readonly collationName: string | null;
  readonly isDeterministic: boolean | null;
  /** Whether its equality is that of `text`, whatever the column's type. */
  readonly isText: boolean;
  /** Its equality, if that comes from an operator class that is neither a default nor built in. */
  readonly operator: string | null;
}

export interface IndexRow extends RuleRow {
  readonly oid: string;
  /** Paired with `columns`. Empty unless it is unique, and for a primary key, which compares as its columns do. */
  readonly parts: readonly IndexPart[];
  /** An expression is null. */
  readonly columns: readonly (string | null)[];
  /** The columns that an index with expressions depends on. */
  readonly mentioned: readonly string[] | null;
  readonly primary: boolean;
  readonly unique: boolean;
  /** A valid B-tree over all rows. */
  readonly whole: boolean;
}

export interface ConstraintRow extends RuleRow {
  readonly columns: readonly string[];
  /** Whether it is on a partition that keeps rows. */
  readonly onLeaf: boolean;
  /** For a foreign key, the oid of the index that it refers to. */
  readonly index: string;
  /** For a foreign key, the served table that `target` is, or is a partition of. */
  readonly targetRoot: string;
  /** For a foreign key that compares by equality, as are the three after it. */
  readonly target: string | null;
  readonly targetColumns: readonly string[];
  readonly onDelete: string;
  readonly onUpdate: string;
}

export interface CatalogRows {
  readonly relations: readonly RelationRow[];
  readonly columns: readonly ColumnRow[];
  readonly indexes: readonly IndexRow[];
  readonly constraints: readonly ConstraintRow[];
  readonly triggers: readonly TriggerRow[];
}

/** The table `c` and all that inherit from it. */
const family = sql`with recursive family (oid) as (
    select c.oid union select inhrelid from pg_inherits join family on inhparent = family.oid where c.relhassubclass
  ) select oid from family`;

const subtablesAreKeyed = sql`(
  select count(key) = count(*) and count(distinct key) = 1 from (
    select (select pg_get_constraintdef(oid) from pg_constraint where conrelid = member.oid and contype = 'p')
    from (${family}) as member
  ) as keys (key) having count(*) > 1)`;

/** `holds` speaks of the role as `r.oid`. */
function anyRole(roles: Sql, holds: Sql): Sql {
  return sql`exists (select from unnest(${roles}::oid[]) as r (oid) where ${holds})`;
}

function relationsQuery(schemas: Sql, roles: Sql): Sql {
  const isRestricted = sql`(has_any_column_privilege(r.oid, c.oid, 'insert, update') or has_table_privilege(r.oid, c.oid, 'delete'))
    and not (has_table_privilege(r.oid, c.oid, 'select') and has_any_column_privilege(r.oid, c.oid, 'update'))`;
  return sql`
    select c.oid, n.nspname as schema, c.relname as name, c.relkind as kind, d.description as comment,
      c.relkind in ('r', 'm')
        and not ${anyRole(roles, sql`has_any_column_privilege(r.oid, c.oid, 'select') and not has_table_privilege(r.oid, c.oid, 'select')`)}
        as addressable,
      case when c.relhassubclass and c.relkind <> 'p' then ${subtablesAreKeyed} end as "subtablesAreKeyed",
      case when c.relkind = 'p' then (select count(*) from pg_class where oid in (${family}) and relkind <> 'p') else 0 end as leaves,
      c.relrowsecurity or ${anyRole(roles, isRestricted)} as "isRestricted",
      ${anyRole(roles, sql`has_any_column_privilege(r.oid, c.oid, 'insert')`)} as create,
      ${anyRole(roles, sql`has_any_column_privilege(r.oid, c.oid, 'update')`)} as update,
      ${anyRole(roles, sql`has_table_privilege(r.oid, c.oid, 'delete')`)} as delete
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
      left join pg_description d on d.classoid = 'pg_class'::regclass and d.objoid = c.oid and d.objsubid = 0
    where n.nspname = any (${schemas}::text[]) and c.relkind in ('r', 'p', 'f', 'v', 'm')
      and not c.relispartition and not starts_with(c.relname, '_rowgate')
    order by array_position(${schemas}::text[], n.nspname::text), c.relname`;
}

/** Of `pg_collation l`. */
const collationName = sql`case when l.collprovider <> 'd' then format('%s.%I', l.collnamespace::regnamespace, l.collname) end`;

/** From version 18, a not-null constraint can be unvalidated, and the column then still holds NULLs. */
function columnsQuery(relations: Sql, roles: Sql): Sql {
  return sql`
    select a.attrelid as relation, a.attname as name, a.atttypid as type, a.atttypmod as modifier,
      a.attnotnull and (a.attrelid, a.attnum) not in (
        select conrelid, conkey[1] from pg_constraint where contype = 'n' and not convalidated and conrelid <> 0
      ) as "notNull",
      d.description as comment, pg_get_expr(f.adbin, f.adrelid) as default,
      a.attidentity as identity, a.attgenerated <> '' as computed,
      case when a.attidentity <> '' then (
        select objid from pg_depend where refclassid = 'pg_class'::regclass and refobjid = a.attrelid
          and refobjsubid = a.attnum and classid = 'pg_class'::regclass and deptype = 'i' limit 1
      ) when f.oid is not null then (
        select seqrelid from pg_depend join pg_sequence on seqrelid = refobjid
        where classid = 'pg_attrdef'::regclass and objid = f.oid and refclassid = 'pg_class'::regclass limit 1
      ) end as sequence,
      case when not l.collisdeterministic then 'loose'
        when l.collprovider = 'd' or l.oid is null then null
        when l.collname in ('C', 'POSIX', 'ucs_basic') or l.collctype in ('C', 'POSIX') then 'ascii'
        else 'full' end as collation, ${collationName} as "collationName",
      ${anyRole(roles, sql`has_schema_privilege(r.oid, c.relnamespace, 'usage') and has_column_privilege(r.oid, c.oid, a.attnum, 'select')`)}
        as readable,
      ${anyRole(roles, sql`has_schema_privilege(r.oid, c.relnamespace, 'usage') and has_column_privilege(r.oid, c.oid, a.attnum, 'insert')`)}
        as insertable
    from pg_attribute a join pg_class c on c.oid = a.attrelid
      left join pg_attrdef f on f.adrelid = a.attrelid and f.adnum = a.attnum
      left join pg_collation l on l.oid = a.attcollation
      left join pg_description d
        on d.classoid = 'pg_class'::regclass and d.objoid = a.attrelid and d.objsubid = a.attnum
    where a.attrelid = any (${relations}::oid[]) and a.attnum > 0 and not a.attisdropped
      and not starts_with(a.attname, '_rowgate')
    order by a.attrelid, a.attnum`;
}

function columnNames(relation: Sql, numbers: Sql): Sql {
  return sql`array(
    select (select attname from pg_attribute where attrelid = ${relation} and attnum = k.number)
    from unnest(${numbers}) with ordinality as k (number, place) order by k.place)`;
}

const root = sql`coalesce(pg_partition_root(c.oid)::oid, c.oid)`;
const place = sql`${root} as relation, n.nspname as schema, c.relname as table`;

function indexesQuery(relations: Sql): Sql {
  return sql`
    select ${place}, x.oid, x.relname as name, not c.relispartition as own,
      array(
        select json_build_object('collationName', ${collationName}, 'isDeterministic', l.collisdeterministic,
          'isText', p.oprcode = 'pg_catalog.texteq'::regproc,
          'operator', case when not o.opcdefault and p.oprnamespace <> 'pg_catalog'::regnamespace then ${qualifiedOperator} end)
        from unnest(i.indclass::oid[], i.indcollation::oid[]) with ordinality as k (class, collation_id, place)
          join pg_opclass o on o.oid = k.class left join pg_collation l on l.oid = k.collation_id
          left join pg_amop a on a.amopfamily = o.opcfamily and a.amopstrategy = 3
            and a.amoplefttype = o.opcintype and a.amoprighttype = o.opcintype
          left join pg_operator p on p.oid = a.amopopr
        where i.indisunique and not i.indisprimary and not c.relispartition order by k.place
      ) as parts,
      ${columnNames(sql`c.oid`, sql`(i.indkey::int2[])[0:i.indnkeyatts - 1]`)} as columns,
      case when i.indexprs is not null then array(
        select attname from pg_attribute where attrelid = c.oid and attnum > 0 and (attnum = any (i.indkey) or attnum in (
          select refobjsubid from pg_depend where classid = 'pg_class'::regclass and objid = x.oid and refobjid = c.oid
        )) order by attnum
      ) end as mentioned,
      i.indisprimary as primary, i.indisunique as unique,
      i.indisvalid and i.indpred is null and m.amname = 'btree' as whole
    from pg_index i join pg_class c on c.oid = i.indrelid join pg_namespace n on n.oid = c.relnamespace
      join pg_class x on x.oid = i.indexrelid join pg_am m on m.oid = x.relam
    where ${root} = any (${relations}::oid[])
    order by x.relname`;
}

/** A foreign key to or from a partitioned table is cloned for each partition; clones have a parent. */
function constraintsQuery(relations: Sql): Sql {
  return sql`
    select ${place}, o.conname as name, not c.relispartition and o.conparentid = 0 as own,
      c.relispartition and c.relkind <> 'p' as "onLeaf", o.conindid as index,
      coalesce(pg_partition_root(nullif(o.confrelid, 0))::oid, o.confrelid) as "targetRoot",
      ${columnNames(sql`c.oid`, sql`o.conkey`)} as columns,
      (select o.confrelid from pg_index where indexrelid = o.conindid and not indisexclusion) as target,
      ${columnNames(sql`o.confrelid`, sql`o.confkey`)} as "targetColumns",
      o.confdeltype as "onDelete", o.confupdtype as "onUpdate"
    from pg_constraint o join pg_class c on c.oid = o.conrelid join pg_namespace n on n.oid = c.relnamespace
    where o.contype in ('f', 'c') and ${root} = any (${relations}::oid[])
    order by o.conname`;
}

/** `roles` are the oids of those whose grants count. */
export async function readCatalog(
  session: Session,
  schemas: readonly string[],
  roles: readonly string[],
): Promise<CatalogRows> {
  const roleList = bind(writeArray(roles));
  const relations = await selectObjects<RelationRow>(
    session,
    relationsQuery(bind(writeArray(schemas)), roleList),
  );
  const oids = bind(writeArray(relations.map(({ oid }) => oid)));
  return {
    relations,
    columns: await selectObjects(session, columnsQuery(oids, roleList)),
    indexes: await selectObjects(session, indexesQuery(oids)),
    constraints: await selectObjects(session, constraintsQuery(oids)),
    triggers: await selectObjects(session, triggersQuery(oids)),
  };
}
