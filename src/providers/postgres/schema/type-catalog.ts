import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";
import { selectObjects } from "./select-objects.js";

export interface TypeRow {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  readonly comment: string | null;
  readonly delimiter: string;
  readonly ordered: boolean;
  /** How to write `<`, `<=`, `=`, `>=` and `>`, unless the plain ones will do. */
  readonly operators: readonly string[] | null;
  /** Whether it has an order, but in a schema that a role may not use. */
  readonly isOrderHidden: boolean;
  /** For a composite type. Those of an anonymous record are not known. */
  readonly fields:
    readonly { readonly name: string; readonly type: string; readonly modifier: number }[] | null;
  /** For a range or a multirange, the oid of the type of its bounds. */
  readonly bound: string | null;
  readonly isMultirange: boolean;
  /** For an array, the oid of its item type. */
  readonly item: string | null;
  /** For an enum, its labels in order; null if it has none. */
  readonly labels: readonly string[] | null;
  /** This field and the next three are set only for a domain. */
  readonly base: string | null;
  readonly modifier: number;
  readonly notNull: boolean;
  readonly default: string | null;
}

/** What the database as a whole decides about its values. */
interface Locale {
  /** The decimals of money. */
  readonly moneyScale: number;
  /** Whether the default collation folds case beyond ASCII. */
  readonly folds: boolean;
  /** A collation that folds case beyond ASCII, if there is one. */
  readonly foldCollation: string | null;
}

/**
 * The schemas of `search_path` that any of the roles may use. The connecting user's own path leaves out
 * each schema for which it lacks USAGE, as a NOINHERIT user may.
 */
function searchedSchemas(roles: readonly string[]): Sql {
  return sql`
    select n.oid
    from regexp_matches(current_setting('search_path'), '"((?:[^"]|"")+)"|([^,[:space:]]+)', 'g') as entry,
      coalesce(replace(entry[1], '""', '"'), lower(entry[2])) as name,
      pg_catalog.pg_roles r, pg_catalog.pg_namespace n
    where r.oid = any (${bind(writeArray(roles))}::oid[]) and has_schema_privilege(r.oid, n.oid, 'usage')
      and n.nspname = case name when '$user' then r.rolname else name end`;
}

/** An operator of `pg_operator p`, written so that no search path is needed. */
export const qualifiedOperator: Sql = sql`format('operator(%s.%s)', p.oprnamespace::regnamespace, p.oprname)`;

/** Before version 14 there is no column for the multirange. */
const boundOfType = sql`(select r.rngsubtype from pg_catalog.pg_range r
  where t.typtype in ('r', 'm') and t.oid in (r.rngtypid, (to_jsonb(r) ->> 'rngmultitypid')::oid))`;

const fieldsOfType = sql`pg_catalog.pg_attribute a where a.attrelid = t.typrelid and a.attnum > 0 and not a.attisdropped`;

/** An operator can be written only by those who may use its schema. Otherwise its type counts as unordered. */
function typesQuery(oids: readonly string[], roles: readonly string[]): Sql {
  return sql`
    with recursive wanted (oid) as (
      select unnest(${bind(writeArray(oids))}::oid[])
      union
      select unnest(array[t.typbasetype, t.typelem, ${boundOfType}] || array(select a.atttypid from ${fieldsOfType}))
      from wanted join pg_catalog.pg_type t using (oid)
    ), orders as (
      select o.opcintype as oid, array_agg(${qualifiedOperator} order by a.amopstrategy) as operators,
        bool_and(p.oprname = (array['<', '<=', '=', '>=', '>'])[a.amopstrategy] and pg_operator_is_visible(p.oid)) as is_plain,
        bool_and(pg_operator_is_visible(p.oid) or p.oprnamespace in (${searchedSchemas(roles)}) or not exists (
          select from unnest(${bind(writeArray(roles))}::oid[]) as r (oid)
          where not has_schema_privilege(r.oid, p.oprnamespace, 'usage'))) as is_usable
      from pg_catalog.pg_opclass o join pg_catalog.pg_am m on m.oid = o.opcmethod
        join pg_catalog.pg_amop a on a.amopfamily = o.opcfamily and a.amoplefttype = o.opcintype and a.amoprighttype = o.opcintype
        join pg_catalog.pg_operator p on p.oid = a.amopopr
      where o.opcdefault and m.amname = 'btree' and o.opcintype in (select oid from wanted)
      group by o.opcintype
    )
    select t.oid, n.nspname as schema, t.typname as name, t.typdelim as delimiter,
      obj_description(t.oid, 'pg_type') as comment,
      t.typtype in ('e', 'r', 'm') or orders.is_usable is true
        or n.nspname = 'pg_catalog' and t.typname in ('varchar', 'cidr') as ordered,
      case when orders.is_usable and not orders.is_plain then orders.operators end as operators,
      orders.is_usable is false as "isOrderHidden",
      case when t.typtype = 'c' or t.oid = 'pg_catalog.record'::regtype then array(
        select json_build_object('name', a.attname, 'type', a.atttypid, 'modifier', a.atttypmod)
        from ${fieldsOfType} order by a.attnum
      ) end as fields,
      ${boundOfType} as bound, t.typtype = 'm' as "isMultirange",
      (select e.oid from pg_catalog.pg_type e where e.oid = t.typelem and e.typarray = t.oid) as item,
      (select array_agg(e.enumlabel order by e.enumsortorder) from pg_catalog.pg_enum e
        where e.enumtypid = t.oid) as labels,
      nullif(t.typbasetype, 0) as base, t.typtypmod as modifier, t.typnotnull as "notNull",
      pg_get_expr(t.typdefaultbin, 0) as default
    from wanted join pg_catalog.pg_type t using (oid) join pg_catalog.pg_namespace n on n.oid = t.typnamespace
      left join orders on orders.oid = t.oid`;
}

/** Finds out by experiment, because the catalogs describe locales differently in each version. */
const localeQuery = sql`
  select scale(0::money::numeric) as "moneyScale",
    case getdatabaseencoding() when 'UTF8' then lower(convert_from(decode('c389', 'hex'), 'UTF8')) <> convert_from(decode('c389', 'hex'), 'UTF8')
      else false end as folds,
    (select format('pg_catalog.%I', collname)
      from unnest(array['pg_c_utf8', 'C.utf8', 'C.UTF-8', 'und-x-icu', 'en_US.utf8', 'en_US.UTF-8'])
        with ordinality as choice (collname, rank)
      where to_regcollation(format('pg_catalog.%I', collname)) is not null
        and getdatabaseencoding() <> 'SQL_ASCII'
      order by rank limit 1) as "foldCollation"`;

/** The types that have been asked for, with those that they are built on. */
export class TypeCatalog {
  locale: Locale = { moneyScale: 2, folds: true, foldCollation: null };
  readonly #types = new Map<string, TypeRow>();

  constructor(
    /** The names of types outside this schema start with their schema's. */
    readonly firstSchema: string,
    /** The oids of the roles that requests run as. */
    private readonly roles: readonly string[] = [],
  ) {}

  async load(session: Session, oids: readonly string[]): Promise<void> {
    const missing = [...new Set(oids)].filter((oid) => !this.#types.has(oid));
    if (missing.length === 0) return;
    if (this.#types.size === 0)
      this.locale = (await selectObjects<Locale>(session, localeQuery))[0] ?? this.locale;
    for (const row of await selectObjects<TypeRow>(session, typesQuery(missing, this.roles)))
      this.#types.set(row.oid, row);
  }

  /** Those of the loaded types whose operators cannot be used. */
  get withHiddenOrder(): TypeRow[] {
    return [...this.#types.values()].filter(({ isOrderHidden }) => isOrderHidden);
  }

  /** The type, then the base of each domain in turn. */
  lineage(oid: string): { readonly domains: readonly TypeRow[]; readonly base: TypeRow } {
    const type = this.#types.get(oid);
    if (!type) throw new Error(`The type ${oid} is not in the database's catalog`);
    if (type.base === null) return { domains: [], base: type };
    const { domains, base } = this.lineage(type.base);
    return { domains: [type, ...domains], base };
  }
}
