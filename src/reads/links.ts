import { pairColumns } from "../catalog/key-equality.js";
import type { Column, Relation } from "../catalog/model.js";
import type { ColumnInfo, ForeignKeyInfo, TableInfo } from "../catalog/table-info.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias, type Conditions } from "../providers/statement.js";
import { allOf } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";

/** A column to select, or to break ties by, which must work even if the engine lacks the column's collation. */
export function cellReference(dialect: Dialect, alias: Sql, { info }: Column): Sql {
  const reference = dialect.reference(alias, info);
  return (info.lacksCollation && dialect.uncollated?.(reference)) || reference;
}

/** The alias of a list of keys that a statement is run for. */
export const keysAlias: Sql = sql`k`;

function at(expressions: readonly Sql[], index: number): Sql {
  const expression = expressions[index];
  if (!expression) throw new RangeError("The two sides of a link have different numbers of columns");
  return expression;
}

function references(dialect: Dialect, alias: Sql, columns: readonly Column[]): Sql[] {
  return columns.map(({ info }) => dialect.reference(alias, info));
}

/** Each of the columns equals the raw cell at its position, which was read from that same column. */
export function equalCells(
  dialect: Dialect,
  alias: Sql,
  columns: readonly Column[],
  cells: readonly Sql[],
): Sql {
  return allOf(
    columns.map((column, index) => {
      const [reference, cell] = [dialect.reference(alias, column.info), at(cells, index)];
      return dialect.storage(column).equalsCell?.(reference, cell) ?? sql`${reference} = ${cell}`;
    }),
  );
}

function link(
  dialect: Dialect,
  relation: Relation,
  targetAlias: Sql,
  own: readonly Sql[],
  isCell: boolean,
): Sql {
  const { pairs, finds } = relation;
  const targets = references(dialect, targetAlias, relation.targetColumns);
  return allOf(
    pairs.map((pair, index) =>
      dialect.link(pair, { finds, found: at(targets, index), given: at(own, index), isCell }),
    ),
  );
}

export function relationLink(dialect: Dialect, relation: Relation, alias: Sql, targetAlias: Sql): Sql {
  return link(dialect, relation, targetAlias, references(dialect, alias, relation.columns), false);
}

/** The same for a row of which only the raw cells in the relation's own columns are at hand. */
export function cellsLink(
  dialect: Dialect,
  relation: Relation,
  cells: readonly Sql[],
  targetAlias: Sql,
): Sql {
  return link(dialect, relation, targetAlias, cells, true);
}

/** Whether the row under `alias` has a related row for which `conditions` hold. They speak only of `targetAlias`. */
export function hasRelated(
  dialect: Dialect,
  relation: Relation,
  alias: Sql,
  targetAlias: Sql,
  conditions: Conditions,
): Sql {
  const { pairs, finds, columns, targetColumns, target } = relation;
  const rows = { table: target.table, alias: targetAlias, only: skipsSubtables(relation) };
  const listed =
    finds === "child" &&
    dialect.anyChild?.(
      pairs,
      references(dialect, alias, columns),
      references(dialect, targetAlias, targetColumns),
    );
  if (listed) return listed.among(dialect.select({ ...rows, list: listed.list, where: conditions }));
  const where = [relationLink(dialect, relation, alias, targetAlias), ...conditions];
  return sql`exists (${dialect.select({ ...rows, list: [sql`1`], where })})`;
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
  const named = ({ columns }: TableInfo, names: readonly string[]): ColumnInfo[] =>
    names.flatMap((name) => columns.filter((column) => column.name === name));
  const parents = named(target, foreignKey.targetColumns);
  const given = parents.map((column) => dialect.reference(rootAlias, column));
  const links = pairColumns(target, parents, named(table, foreignKey.columns), foreignKey).map(
    (pair, index) => {
      const found = dialect.reference(referrerAlias, pair.child);
      return dialect.link(pair, { finds: "cascade", found, given: at(given, index), isCell: false });
    },
  );
  return sql`exists (${dialect.select({ table, alias: referrerAlias, list: [sql`1`], where: [...links, among] })})`;
}
