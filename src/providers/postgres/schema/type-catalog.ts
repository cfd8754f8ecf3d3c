import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../provider.js";
import { writeArray } from "../codecs/array-literal.js";
import { selectObjects } from "./select-objects.js";

export interface TypeRow {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  readonly comment: string | null;
  readonly delimiter: string;
  readonly ordered: boolean;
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

/** Operators that are not on the search path cannot be written, so such a type counts as unordered. */
function typesQuery(oids: readonly string[], roles: readonly string[]): Sql {
  return sql`
    with recursive wanted (oid) as (
      select unnest(${bind(writeArray(oids))}::oid[])
      union
      select unnest(array[t.typbasetype, t.typelem]) from wanted join pg_catalog.pg_type t using (oid)
    ), ordered (oid) as (
      select o.opcintype from pg_catalog.pg_opclass o join pg_catalog.pg_am m on m.oid = o.opcmethod
      where o.opcdefault and m.amname = 'btree'
        and (pg_opclass_is_visible(o.oid) or o.opcnamespace in (${searchedSchemas(roles)}))
    )
    select t.oid, n.nspname as schema, t.typname as name, t.typdelim as delimiter,
      obj_description(t.oid, 'pg_type') as comment,
      t.typtype in ('e', 'r', 'm') or t.oid in (select oid from ordered)
        or n.nspname = 'pg_catalog' and t.typname in ('varchar', 'cidr') as ordered,
      (select e.oid from pg_catalog.pg_type e where e.oid = t.typelem and e.typarray = t.oid) as item,
      (select array_agg(e.enumlabel order by e.enumsortorder) from pg_catalog.pg_enum e
        where e.enumtypid = t.oid) as labels,
      nullif(t.typbasetype, 0) as base, t.typtypmod as modifier, t.typnotnull as "notNull",
      pg_get_expr(t.typdefaultbin, 0) as default
    from wanted join pg_catalog.pg_type t using (oid) join pg_catalog.pg_namespace n on n.oid = t.typnamespace`;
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

  /** The type, then the base of each domain in turn. */
  lineage(oid: string): { readonly domains: readonly TypeRow[]; readonly base: TypeRow } {
    const type = this.#types.get(oid);
    if (!type) throw new Error(`The type ${oid} is not in the database's catalog`);
    if (type.base === null) return { domains: [], base: type };
    const { domains, base } = this.lineage(type.base);
    return { domains: [type, ...domains], base };
  }
}
