import type { Column, Model, Relation } from "../catalog/model.js";
import type { Dialect } from "../providers/dialect.js";
import { allOf } from "../sql/conditions.js";
import { identifier, sql, type Sql } from "../sql/sql.js";

/** The alias of the model that a statement is about. */
export const rootAlias: Sql = sql`t`;

/** The alias of a list of keys that a statement is run for. */
export const keysAlias: Sql = sql`k`;

const names = new WeakMap<Column, Sql>();
const sources = new WeakMap<Model, Sql>();

export function columnName(column: Column): Sql {
  let name = names.get(column);
  if (!name) names.set(column, (name = identifier(column.info.name)));
  return name;
}

export function reference(alias: Sql, column: Column): Sql {
  return sql`${alias}.${columnName(column)}`;
}

/** Pairs each column with the expression at its position. */
export function linkTo(alias: Sql, columns: readonly Column[], cells: readonly Sql[]): Sql {
  return allOf(
    columns.map((column, index) => {
      const cell = cells[index];
      if (!cell) throw new RangeError(`Nothing is paired with the column ${column.name}`);
      return sql`${reference(alias, column)} = ${cell}`;
    }),
  );
}

export function relationLink(relation: Relation, alias: Sql, targetAlias: Sql): Sql {
  const cells = relation.columns.map((column) => reference(alias, column));
  return linkTo(targetAlias, relation.targetColumns, cells);
}

export function aliased(dialect: Dialect, model: Model, alias: Sql): Sql {
  let source = sources.get(model);
  if (!source) sources.set(model, (source = dialect.source(model)));
  return sql`${source} as ${alias}`;
}
