import type { Column, Relation } from "../catalog/model.js";
import type { ForeignKeyInfo, TableInfo } from "../catalog/table-info.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias } from "../providers/statement.js";
import { allOf } from "../sql/conditions.js";
import { join, sql, type Sql } from "../sql/sql.js";

/** The alias of a list of keys that a statement is run for. */
export const keysAlias: Sql = sql`k`;

/** Each of the columns equals the expression at its position. */
export function linkTo(dialect: Dialect, alias: Sql, columns: readonly Column[], cells: readonly Sql[]): Sql {
  return allOf(
    columns.map((column, index) => {
      const cell = cells[index];
      if (!cell) throw new RangeError(`Nothing is paired with the column ${column.name}`);
      return sql`${dialect.reference(alias, column.info)} = ${cell}`;
    }),
  );
}

export function relationLink(dialect: Dialect, relation: Relation, alias: Sql, targetAlias: Sql): Sql {
  const cells = relation.columns.map(({ info }) => dialect.reference(alias, info));
  return linkTo(dialect, targetAlias, relation.targetColumns, cells);
}

/** A foreign key refers to a row of the table that it names, never to one of a table that inherits from it. */
export function skipsSubtables({ kind, foreignKey, target }: Relation): boolean {
  return kind === "parent" && foreignKey !== undefined && target.table.subtableAddress !== undefined;
}

export const referrerAlias: Sql = sql`referrer`;

/**
 * Whether rows refer by a foreign key to the row of `target` under `rootAlias`. The key's table and columns
 * need not be served. `among` may narrow those rows, under `referrerAlias`.
 */
export function isReferredTo(
  dialect: Dialect,
  target: TableInfo,
  { table, foreignKey }: { readonly table: TableInfo; readonly foreignKey: ForeignKeyInfo },
  among?: Sql,
): Sql {
  const references = (alias: Sql, { columns }: TableInfo, names: readonly string[]): Sql =>
    join(
      names
        .flatMap((name) => columns.filter((column) => column.name === name))
        .map((column) => dialect.reference(alias, column)),
    );
  const link = sql`(${references(rootAlias, target, foreignKey.targetColumns)}) = (${references(referrerAlias, table, foreignKey.columns)})`;
  return sql`exists (${dialect.select({ table, alias: referrerAlias, list: [sql`1`], where: [link, among] })})`;
}
