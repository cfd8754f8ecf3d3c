import { bind, sql, type Cell } from "../../../sql/sql.js";
import type { Violation } from "../../constraint-error.js";
import type { Lifetime } from "../../lifetime.js";
import { attempt } from "../connections/attempt.js";
import type { Connection } from "../connections/connection.js";

/** For each deferrable foreign key, how many rows break it, and the sum of their ids to tell them apart. */
const tally = sql`
  select t.name, broken.fkid, count(*), total(broken.rowid % 1000003)
  from sqlite_schema as t, pragma_foreign_key_check(t.name) as broken
  where t.type = 'table' and t.sql like '%deferred%'
  group by 1, 2`;

/**
 * Rolls back, and tells which deferred foreign key the transaction had broken. SQLite lists only the broken
 * rows, among them those that were there before, so the lists before and after are compared.
 */
export async function rollBackAndFindViolation(
  connection: Connection,
  lifetime: Lifetime,
): Promise<Violation | undefined> {
  const rows = async (statement: typeof tally): Promise<Cell[][]> =>
    attempt(connection, lifetime, (own) => own.rows(statement));
  const after = await rows(tally);
  await connection.finish("rollback");
  if (after.length === 0) return undefined;
  const before = await rows(tally);
  const [table = null, key = null] =
    after.find(([name, id, count, sum]) => {
      const [, , oldCount = 0, oldSum] = before.find((row) => row[0] === name && row[1] === id) ?? [];
      return Number(count) > Number(oldCount) || (count === oldCount && sum !== oldSum);
    }) ?? [];
  if (typeof table !== "string") return undefined;
  const columns = await rows(
    sql`select "from" from pragma_foreign_key_list(${bind(table)}) where id = ${bind(key)} order by seq`,
  );
  return { table, columns: columns.map(([name]) => name as string) };
}
