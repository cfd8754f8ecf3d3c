import { allOf } from "../../sql/conditions.js";
import { bind, join, sql, type Cell, type Sql } from "../../sql/sql.js";
import { compileWrite, selectIntent } from "../compile.js";
import type { LockResult } from "../session.js";
import { rootAlias, withIntent, type Select } from "../statement.js";
import type { Lease } from "./connections/lease.js";
import { dialect, grammar, tableName } from "./dialect.js";
import { notesOf } from "./schema/table-notes.js";
import { writeArray } from "./codecs/array-literal.js";

// Every row lock needs the UPDATE grant and passes the UPDATE policies. That suits an update, but a role may
// well delete rows that it cannot lock.

/** Unlike `for update`, it does not wait for a transaction that has just inserted a child row. */
export async function lockForUpdate(lease: Lease, select: Select): Promise<LockResult> {
  const rows = await selectLocking(lease, select, sql`no key update`);
  return { rows, mayOmit: notesOf(select.table).isRestricted };
}

export async function lockForDelete(lease: Lease, select: Select, key: readonly Sql[]): Promise<LockResult> {
  // A missing grant must refuse the edit whatever rows there are. `explain` checks it, and fires no trigger.
  if (lease.options.identity)
    lease.sendAhead(sql`explain delete from ${tableName(select.table)} where false`);
  const table = sql`${bind(tableName(select.table).text)}::regclass`;
  const [rights] = notesOf(select.table).isRestricted
    ? await lease.rows(
        sql`select pg_catalog.has_any_column_privilege(${table}, 'update'), pg_catalog.row_security_active(${table})`,
      )
    : [];
  const [mayLock, hasPolicies] = [rights?.[0] !== "f", rights?.[1] === "t"];
  if (mayLock && !hasPolicies) return { rows: await selectLocking(lease, select, sql`update`) };

  const admitted = hasPolicies ? hashIsOneOf(key, await admittedToDelete(lease, select, key)) : undefined;
  const where = [...(select.where ?? []), admitted];
  if (mayLock) await selectLocking(lease, { ...select, where, list: [sql`1`] }, sql`update`);
  // In place of a lock, the delete will compare each row with a hash of what is read here.
  const rows = await lease.rows(
    dialect.select({ ...select, where, list: [...select.list, hashOf(select.list)] }),
  );
  const hashes = rows.map((row) => row.pop() ?? null);
  const unchanged = allOf([...(select.where ?? []), hashIsOneOf(select.list, hashes)]);
  return { rows, unchanged, mayOmit: hasPolicies };
}

function selectLocking(lease: Lease, select: Select, strength: Sql): Promise<Cell[][]> {
  const text = sql`${dialect.select(select)} for ${strength} of ${rootAlias}`;
  return lease.rows(withIntent(text, selectIntent(select)));
}

function hashOf(cells: readonly Sql[]): Sql {
  return sql`pg_catalog.hashtextextended(row(${join(cells)})::text, 0)`;
}

function hashIsOneOf(cells: readonly Sql[], hashes: readonly Cell[]): Sql {
  return sql`${hashOf(cells)} in (select pg_catalog.unnest(${bind(writeArray(hashes))}::int8[]))`;
}

/** Appending to a setting copies it, so the hashes are spread over settings of this many each. */
const perSetting = sql`256`;

/**
 * The hashes of the keys of the matching rows that the DELETE policies admit, up to the select's limit.
 *
 * Only a DELETE applies those policies, and it does so before its own conditions. So this runs one whose last
 * condition notes the row in a setting and is false. No row is deleted, and no row trigger fires.
 */
async function admittedToDelete(lease: Lease, select: Select, key: readonly Sql[]): Promise<Cell[]> {
  const { table, where = [], limit = Number.MAX_SAFE_INTEGER } = select;
  const count = sql`pg_catalog.current_setting('rowgate.admitted')::int8`;
  const most = sql`${bind(limit)}::int8`;
  const note = sql`(
    select pg_catalog.set_config(_rowgate_name, pg_catalog.concat(pg_catalog.current_setting(_rowgate_name, true), ' ', _rowgate_hash), true) is null
    from (
      select 'rowgate.admitted_' || pg_catalog.set_config('rowgate.admitted', (${count} + 1)::text, true)::int8 / ${perSetting}, ${hashOf(key)}
      where ${count} < ${most}
    ) as _rowgate_noted (_rowgate_name, _rowgate_hash))`;
  // The `case` keeps the planner from noting a row before the other conditions have passed it.
  const probe = [...where, sql`case when ${allOf(where)} then ${note} end`];

  // Statement triggers do fire, so what they write is undone, and the settings with it.
  lease.sendAhead(
    sql`savepoint rowgate_probe`,
    sql`select pg_catalog.set_config('rowgate.admitted', '0', true)`,
  );
  await lease.rows(compileWrite(grammar, { verb: "delete", table, where: probe }));
  const noted = await lease.rows(sql`select pg_catalog.current_setting('rowgate.admitted_' || part, true)
    from pg_catalog.generate_series(0, ${count} / ${perSetting}) as part`);
  lease.sendAhead(sql`rollback to rowgate_probe`, sql`release rowgate_probe`);
  return noted.flatMap(([hashes]) => String(hashes ?? "").match(/\S+/g) ?? []);
}
