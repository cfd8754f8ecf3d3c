import type { TableName } from "../../../catalog/table-info.js";
import { identifier, join, sql, trusted, type Sql } from "../../../sql/sql.js";
import type { WatchedTable } from "../../feed.js";
import type { Transaction } from "../../session.js";

export const logName = "_rowgate_v1_changes";
/** A key of more columns is logged as a reset. */
const keyWidth = 8;

const log = identifier(logName);
const keptEntries = sql`10000`;
const keyColumns = Array.from({ length: keyWidth }, (_, index) => trusted(`key_${index}`));

// AUTOINCREMENT would leave sqlite_sequence behind. Ids still only grow, as the newest entry is never pruned.
const createLog = sql`create table if not exists ${log} (
  id integer primary key, source text, kind text, moment real, names text, ${join(keyColumns)})`;
const createPruning = sql`create trigger _rowgate_v1_prune after insert on ${log} when new.id % 100 = 0
  begin delete from ${log} where id <= new.id - ${keptEntries}; end`;

/** What the log's `names` holds, as JSON. */
export interface LoggedNames {
  readonly key: readonly string[];
  /** An update of one of these also logs a "relink". */
  readonly links: readonly string[];
}

/** A trigger cannot take parameters. */
function literal(text: string): Sql {
  return trusted(`'${text.replaceAll("'", "''")}'`);
}

/** Only key columns appear in a trigger's body, since SQLite refuses to drop a column that does. */
function triggersFor({ table, links }: WatchedTable): Sql[] {
  const wholeKey = [...table.primaryKey, ...(table.rowAddress ? [table.rowAddress.name] : [])];
  const key = wholeKey.length <= keyWidth ? wholeKey : [];
  const nameOf = (event: string): string => `_rowgate_v1_${event}_${table.name}`;
  const names = literal(JSON.stringify({ key, links } satisfies LoggedNames));
  const columns = join([sql`source, kind, moment, names`, ...keyColumns.slice(0, key.length)]);
  // The source is a trigger, by which the table is found even after it has been renamed.
  const entry = (kind: Sql, row: "old" | "new"): Sql =>
    sql`insert into ${log} (${columns}) select ${join([
      sql`${literal(nameOf("update"))}, ${kind}, julianday('now'), ${names}`,
      ...key.map((name) => sql`${trusted(row)}.${identifier(name)}`),
    ])}`;
  const same = join(
    [sql`1`, ...key.map((name) => sql`old.${identifier(name)} is new.${identifier(name)} collate binary`)],
    sql` and `,
  );
  const trigger = (event: string, timing: Sql, body: Sql): Sql =>
    sql`create trigger ${identifier(nameOf(event))} ${timing} on ${identifier(table.name)} begin ${body}; end`;
  const linkNames = join(links.map((name) => identifier(name)));
  return [
    trigger("insert", sql`after insert`, entry(sql`'insert'`, "new")),
    trigger("delete", sql`after delete`, entry(sql`'delete'`, "old")),
    trigger(
      "update",
      sql`after update`,
      sql`${entry(sql`'delete'`, "old")} where not (${same});
        ${entry(sql`case when ${same} then 'update' else 'insert' end`, "new")}`,
    ),
    ...(links.length > 0
      ? [trigger("relink", sql`before update of ${linkNames}`, entry(sql`'relink'`, "old"))]
      : []),
  ];
}

async function dropOwn(transaction: Transaction, type: "trigger" | "table"): Promise<number> {
  const found = await transaction.rows(
    sql`select name from sqlite_schema where type = ${literal(type)} and name glob '_rowgate_v[0-9]*'`,
  );
  for (const [name] of found) await transaction.run(sql`drop ${trusted(type)} ${identifier(String(name))}`);
  return found.length;
}

export async function installWatch(
  transaction: Transaction,
  tables: readonly WatchedTable[],
): Promise<TableName[]> {
  const listed = await transaction.rows(sql`select name from pragma_table_list where type = 'virtual'`);
  const virtual = new Set(listed.flat());
  await dropOwn(transaction, "trigger");
  const triggers = tables.filter(({ table }) => !virtual.has(table.name)).flatMap(triggersFor);
  for (const statement of [createLog, createPruning, ...triggers]) await transaction.run(statement);
  return tables.map(({ table }) => table).filter(({ name }) => virtual.has(name));
}

export async function removeWatch(transaction: Transaction): Promise<boolean> {
  return (await dropOwn(transaction, "trigger")) + (await dropOwn(transaction, "table")) > 0;
}
