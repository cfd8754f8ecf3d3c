import type { TableName } from "../../../catalog/table-info.js";
import { bind, identifier, sql, trusted, type Sql } from "../../../sql/sql.js";
import type { WatchedTable } from "../../feed.js";
import type { Transaction } from "../../session.js";
import { qualifiedName } from "./feed-queries.js";
import { watchFunction } from "./watch-function.js";

const functionPrefix = "_rowgate_watch_v";
const triggerPrefix = "_rowgate_v1_";

/** One trigger for each statement, so that a bulk load costs one notification. */
const events = {
  insert: sql`referencing new table as _rowgate_new`,
  update: sql`referencing old table as _rowgate_old new table as _rowgate_new`,
  delete: sql`referencing old table as _rowgate_old`,
  truncate: sql``,
};

/** While this waits for a lock, everybody else's writes wait behind it. */
const boundWaiting = sql`select pg_catalog.set_config('lock_timeout', '5s', true)`;

/** Whether a table reports its own changes. It needs no grant, and `offset` keeps it to index lookups. */
export function isWatched(schema: Sql, name: Sql): Sql {
  return sql`exists (select from pg_catalog.pg_class c
    join pg_catalog.pg_namespace n on n.oid = c.relnamespace join pg_catalog.pg_trigger t on t.tgrelid = c.oid
    where n.nspname = ${schema} and c.relname = ${name}
      and t.tgname = ${bind(`${triggerPrefix}update`)} and t.tgenabled in ('O', 'A') offset 0)`;
}

export async function installWatch(
  transaction: Transaction,
  schema: string,
  tables: readonly WatchedTable[],
): Promise<TableName[]> {
  const name = identifier(schema, `${functionPrefix}1`);
  await transaction.rows(boundWaiting);
  await transaction.run(watchFunction(name));
  const skipped: TableName[] = [];
  for (const { table } of tables) {
    // A statement on a partition fires only that partition's triggers.
    const family = await transaction.rows(sql`
      with recursive family (oid) as (
        select to_regclass(${bind(qualifiedName(table).text)})::oid
        union select inhrelid from pg_inherits join family on inhparent = family.oid
      )
      select n.nspname, c.relname, c.relkind, c.relispartition or c.oid = to_regclass(${bind(qualifiedName(table).text)}),
        array(select tgname from pg_trigger where tgrelid = c.oid and starts_with(tgname, '_rowgate'))::text
      from family join pg_class c using (oid) join pg_namespace n on n.oid = c.relnamespace`);
    // Rows of a foreign table cannot be collected for a trigger, and trying would fail the write.
    if (family.some(([, , kind]) => kind === "f")) {
      skipped.push(table);
      continue;
    }
    for (const [space, relation, , isPart, present] of family) {
      for (const [event, transitions] of Object.entries(events)) {
        if (isPart !== "t" || String(present).includes(triggerPrefix + event)) continue;
        await transaction.run(sql`create trigger ${identifier(triggerPrefix + event)} after ${trusted(event)}
          on ${identifier(String(space), String(relation))} ${transitions} for each statement execute function ${name}()`);
      }
    }
  }
  return skipped;
}

export async function removeWatch(transaction: Transaction): Promise<boolean> {
  await transaction.rows(boundWaiting);
  const functions = await transaction.rows(sql`
    select nspname, proname from pg_proc join pg_namespace n on n.oid = pronamespace
    where starts_with(proname, ${bind(functionPrefix)}) and prorettype = 'trigger'::regtype`);
  for (const [schema, name] of functions) {
    await transaction.run(sql`drop function ${identifier(String(schema), String(name))}() cascade`);
  }
  return functions.length > 0;
}
