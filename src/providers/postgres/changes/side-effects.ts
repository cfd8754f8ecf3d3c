import { tableId, type TableName } from "../../../catalog/table-info.js";
import { matchesKey, type SqlWrite, type WriteKind } from "../../../sql/find-writes.js";
import { tokenize } from "../../../sql/lexer.js";
import { bind, sql, type Sql } from "../../../sql/sql.js";
import type { TableChange } from "../../feed.js";
import type { Session } from "../../session.js";
import {
  actionTriggers,
  groupBy,
  indexSideEffects,
  type ForeignKeyActions,
  type SideEffects,
  type Trigger,
  type Writes,
} from "../../side-effects.js";
import { writeArray } from "../codecs/array-literal.js";
import { selectObjects } from "../schema/select-objects.js";
import { assignedColumns, bodyOf, Functions, type FunctionRow } from "./functions.js";
import { isWatched } from "./watch.js";

interface RelationRow {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  /** The partitioned table at the top, or else the relation itself. */
  readonly root: string;
  readonly isPartitioned: boolean;
  /** Whether it is in a served schema, or a view, a policy or a relative may show its rows. */
  readonly isVisible: boolean;
  readonly isWatched: boolean;
  readonly primaryKey: readonly string[];
}

/** A trigger has a function and its arguments, and a rule has a definition. */
interface TriggerRow {
  readonly relation: string;
  /** The bits of `pg_trigger.tgtype`. */
  readonly type: number;
  readonly function: string | null;
  readonly text: string;
}

interface ForeignKeyRow extends Omit<ForeignKeyActions, "child" | "parent" | "referenced"> {
  readonly child: string;
  readonly parent: string;
  readonly referenced: readonly string[] | null;
}

/** `from` is a view that writes to `to`, a parent of `to`, or a table with a default that calls `to`. */
interface LinkRow {
  readonly kind: "view" | "parent" | "default";
  readonly from: string;
  readonly to: string;
}

export interface SideEffectRows {
  readonly relations: readonly RelationRow[];
  readonly functions: readonly FunctionRow[];
  readonly triggers: readonly TriggerRow[];
  readonly foreignKeys: readonly ForeignKeyRow[];
  readonly links: readonly LinkRow[];
}

export interface PostgresSideEffects extends SideEffects {
  /** The ids of the tables that report their own changes through watch triggers. */
  readonly watched: ReadonlySet<string>;
  /** Resets for the other tables that, by inheritance, may show the changed rows. */
  inherited(change: TableChange): TableChange[];
}

/** Objects that came with the server have lower oids. */
const firstUserOid = sql`16384`;

const typeBits = { row: 1, before: 2, insert: 4, delete: 8, update: 16, instead: 64 };
const writeKinds: readonly WriteKind[] = ["insert", "update", "delete"];

/** The compiled trigger functions that come with PostgreSQL and set no more than the columns that their arguments name. */
const columnSetters = new Set([
  ...["tsvector_update_trigger", "tsvector_update_trigger_column", "suppress_redundant_updates_trigger"],
  ...["moddatetime", "insert_username", "autoinc", "lo_manage", "triggered_change_notification"],
]);

/** Reads every schema, as a chain of triggers may pass through tables that are not served. */
export async function readSideEffectRows(
  session: Session,
  schemas: readonly string[],
): Promise<SideEffectRows> {
  const columnNames = (relation: Sql, numbers: Sql): Sql =>
    sql`array(select attname from pg_attribute where attrelid = ${relation} and attnum = any (${numbers}) order by attnum)`;
  const action = (code: Sql): Sql =>
    sql`case when ${code} = 'c' then 'cascade' when ${code} in ('n', 'd') then 'set' else 'refuse' end`;
  const relations = sql`
    select r.oid, s.nspname as schema, r.relname as name, coalesce(pg_partition_root(r.oid)::oid, r.oid) as root,
      r.relkind = 'p' as "isPartitioned", ${isWatched(sql`s.nspname`, sql`r.relname`)} as "isWatched",
      r.relkind <> 'v' and not r.relispartition and (s.nspname = any (${bind(writeArray(schemas))}::text[])
        or r.oid in (select inhrelid from pg_inherits union all select inhparent from pg_inherits)
        or r.oid in (select refobjid from pg_depend where classid in ('pg_rewrite'::regclass, 'pg_policy'::regclass))
      ) as "isVisible",
      ${columnNames(sql`r.oid`, sql`k.conkey`)} as "primaryKey"
    from pg_class r join pg_namespace s on s.oid = r.relnamespace
      left join pg_constraint k on k.conrelid = r.oid and k.contype = 'p'
    where r.oid >= ${firstUserOid} and r.relkind in ('r', 'p', 'f', 'v', 'm') and r.relpersistence <> 't' order by r.oid`;
  const functions = sql`
    select p.oid, proname as name, lanname as language, provolatile = 'v' as "isVolatile", probin as library,
      prorettype = 'trigger'::regtype as "isTrigger", prosrc = '' as "isDefinition",
      case when prosrc = '' then pg_get_functiondef(p.oid) when lanname in ('sql', 'plpgsql') then prosrc end as text
    from pg_proc p join pg_language l on l.oid = prolang join pg_namespace s on s.oid = pronamespace
    where p.oid >= ${firstUserOid} and not starts_with(nspname, 'pg_temp') and not starts_with(proname, '_rowgate')
      or prorettype = 'trigger'::regtype and nspname = 'pg_catalog'
    order by p.oid`;
  const triggers = sql`
    select tgrelid as relation, tgtype::int as type, tgfoid as function, encode(tgargs, 'hex') as text from pg_trigger
    where not tgisinternal and tgenabled <> 'D' and not starts_with(tgname, '_rowgate')
    union all
    select ev_class, case ev_type when '2' then 16 when '3' then 4 else 8 end, null, pg_get_ruledef(oid) from pg_rewrite
    where ev_type <> '1' and ev_enabled <> 'D' and ev_class >= ${firstUserOid}
    order by 1, 2, 3, 4`;
  // A generated column changes without being set.
  const foreignKeys = sql`
    select conrelid as child, ${columnNames(sql`conrelid`, sql`conkey`)} as columns, confrelid as parent,
      case when not exists (select from pg_attribute where attrelid = confrelid and attnum = any (confkey) and attgenerated <> '')
        then ${columnNames(sql`confrelid`, sql`confkey`)} end as referenced,
      ${action(sql`confdeltype`)} as "onDelete", ${action(sql`confupdtype`)} as "onUpdate"
    from pg_constraint
    where contype = 'f' and conparentid = 0 and (confdeltype in ('c', 'n', 'd') or confupdtype in ('c', 'n', 'd'))
    order by oid`;
  const links = sql`
    select 'view' as kind, ev_class as "from", refobjid::text as "to"
    from pg_rewrite r join pg_depend on classid = 'pg_rewrite'::regclass and objid = r.oid
    where ev_type = '1' and ev_class >= ${firstUserOid} and refclassid = 'pg_class'::regclass and refobjid <> ev_class
    union
    select 'parent', inhparent, inhrelid::text from pg_inherits join pg_class c on c.oid = inhrelid where not relispartition
    union
    select 'default', adrelid, proname::text
    from pg_attrdef a join pg_depend on classid = 'pg_attrdef'::regclass and objid = a.oid
      join pg_proc p on refclassid = 'pg_proc'::regclass and refobjid = p.oid
    order by 1, 2, 3`;
  await session.rows(
    sql`select set_config('jit', 'off', true), set_config('standard_conforming_strings', 'on', true)`,
  );
  return {
    relations: await selectObjects(session, relations),
    functions: await selectObjects(session, functions),
    triggers: await selectObjects(session, triggers),
    foreignKeys: await selectObjects(session, foreignKeys),
    links: await selectObjects(session, links),
  };
}

/** A partition counts as its partitioned table throughout, as only that is served. */
export function describeSideEffects(rows: SideEffectRows): PostgresSideEffects {
  const byOid = new Map(rows.relations.map((relation) => [relation.oid, relation]));
  const byName = groupBy(rows.relations, ({ name }) => name);
  const functions = new Functions(rows.functions);
  const rootOf = (oid: string): RelationRow | undefined => byOid.get(byOid.get(oid)?.root ?? "");
  const tablesOf = (...oids: readonly string[]): TableName[] =>
    oids.flatMap((oid) => rootOf(oid) ?? []).map(({ schema, name }) => ({ schema, name }));

  /** The search path is not known, so a bare name stands for that table in every schema. */
  function resolve(found: readonly SqlWrite[] | undefined, isSameRow?: (write: SqlWrite) => boolean): Writes {
    const writes = found?.map((write) => {
      const named = (byName.get(write.table) ?? []).filter(
        ({ schema }) => schema === (write.schema ?? schema),
      );
      const { kind, columns } = write;
      return { tables: tablesOf(...named.map(({ oid }) => oid)), kind, columns, sameRow: isSameRow?.(write) };
    });
    return writes?.every(({ tables }) => tables.length > 0) ? writes : "unknown";
  }

  function describeTrigger(row: TriggerRow, relation: RelationRow): Pick<Trigger, "writes" | "assigns"> {
    if (row.function === null) return { writes: resolve(functions.writesOf(bodyOf(row.text, true))) };
    const called = functions.byOid.get(row.function);
    if (called?.text == null) {
      if (!called || !columnSetters.has(called.name)) return { writes: "unknown" };
      return { writes: [], assigns: Buffer.from(row.text, "hex").toString().split("\0") };
    }
    const body = bodyOf(called.text, false);
    const assigns = assignedColumns(body);
    const { primaryKey } = relation;
    const keepsKey = assigns !== "any" && !primaryKey.some((column) => assigns.includes(column));
    const isAfter = (row.type & (typeBits.before | typeBits.instead)) === 0;
    // Before the write, NEW's key may still be another row's.
    const isSameRow = (write: SqlWrite): boolean =>
      keepsKey &&
      write.table === relation.name &&
      matchesKey(write, isAfter ? ["new", "old"] : ["old"], primaryKey);
    return { writes: resolve(functions.writesOf(body), isSameRow), assigns: isAfter ? [] : assigns };
  }

  const triggers: Trigger[] = [];
  for (const row of rows.triggers) {
    const [relation, [table]] = [rootOf(row.relation), tablesOf(row.relation)];
    if (!relation || !table) continue;
    const events = writeKinds.filter((kind) => row.type & typeBits[kind]);
    // An update that moves a row to another partition fires the triggers for a delete and an insert.
    if (relation.isPartitioned && events.length > 0 && row.type & typeBits.row) events.push("update");
    triggers.push({ table, events, ...describeTrigger(row, relation) });
  }
  for (const key of rows.foreignKeys) {
    const [[child], [parent]] = [tablesOf(key.child), tablesOf(key.parent)];
    if (!child || !parent) continue;
    const actions = actionTriggers({ ...key, child, parent, referenced: key.referenced ?? undefined });
    // Before PostgreSQL 15, a row that moves to another partition counts as deleted.
    const mayMove = rootOf(key.parent)?.isPartitioned;
    triggers.push(
      ...actions.map((action): Trigger =>
        mayMove ? { ...action, events: [...action.events, "update"] } : action,
      ),
    );
  }
  for (const { kind: link, from, to } of rows.links) {
    const [table] = tablesOf(from);
    if (!table) continue;
    if (link === "default") {
      triggers.push({ table, events: ["insert", "update"], writes: resolve(functions.writesOfCall(to)) });
      continue;
    }
    // A row inserted into a parent stays there.
    for (const kind of writeKinds.filter((one) => link === "view" || one !== "insert")) {
      triggers.push({ table, events: [kind], writes: [{ tables: tablesOf(to), kind }] });
    }
  }

  const inheritance = rows.links.filter(({ kind }) => kind === "parent");
  const parents = groupBy(inheritance, ({ to }) => to);
  const children = groupBy(inheritance, ({ from }) => from);
  const oids = new Map(rows.relations.map((relation) => [tableId(relation), relation.oid]));
  const visible = tablesOf(...rows.relations.flatMap(({ oid, isVisible }) => (isVisible ? oid : [])));
  return {
    ...indexSideEffects(visible, triggers, (text) => resolve(functions.writesOf(tokenize(text, "postgres")))),
    watched: new Set(rows.relations.filter((relation) => relation.isWatched).map(tableId)),
    inherited({ table, kind }) {
      const own = oids.get(tableId(table)) ?? "";
      const family = new Set([own]);
      if (kind !== "insert")
        for (const oid of family) for (const { to } of children.get(oid) ?? []) family.add(to);
      for (const oid of family) for (const { from } of parents.get(oid) ?? []) family.add(from);
      family.delete(own);
      return tablesOf(...family).map((relative) => ({ table: relative, kind: "reset" }));
    },
  };
}
