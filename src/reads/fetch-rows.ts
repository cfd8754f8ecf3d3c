import type { Locator, Model } from "../catalog/model.js";
import type { Dialect } from "../providers/dialect.js";
import { anyOf, where } from "../sql/conditions.js";
import { join, sql, type Sql } from "../sql/sql.js";
import { aliased, keysAlias, linkTo, reference, rootAlias } from "./column-sql.js";
import { keyCondition, ruleCondition } from "./conditions.js";
import { completeRows } from "./fetch-page.js";
import type { KeyValues } from "./node-id.js";
import type { Reader } from "./reader.js";
import type { Row, Selection } from "./selection.js";

/** The rows that match `condition` and that the caller may read, with all that is nested in them. */
export async function fetchRows(
  reader: Reader,
  selection: Selection,
  condition: Sql,
  copiesOf: (row: Row) => number = () => 1,
): Promise<Row[]> {
  const { caller } = reader;
  const { dialect, model } = selection;
  const from = sql`${aliased(dialect, model, rootAlias)}${selection.joins(caller)}`;
  const filter = where(condition, ruleCondition(caller, model, "read"));
  const rows = await reader.session.rows(
    sql`select ${selection.list(reader.variables)} from ${from}${filter}`,
  );
  await completeRows(
    reader,
    selection,
    rows.map((row) => ({ rows: [row], copies: copiesOf(row) })),
  );
  return rows;
}

/** For each locator its row, or null where that is gone or hidden. One statement serves them all. */
export async function fetchLocated(
  reader: Reader,
  selection: Selection,
  locators: readonly Locator[],
): Promise<(Row | null)[]> {
  const { caller } = reader;
  const { dialect, model } = selection;
  const [only] = locators;
  if (only && locators.length === 1) {
    return [(await fetchRows(reader, selection, locatorCondition(dialect, model, locators)))[0] ?? null];
  }
  const { columns, keys } = locatorKeys(model, locators);
  const table = dialect.keyTable(keysAlias, columns, keys);
  const link = linkTo(rootAlias, columns, table.cells);
  const from = sql`${table.from} join ${aliased(dialect, model, rootAlias)} on ${dialect.hints?.keys(link, columns, keys) ?? link}`;
  const rows = await reader.session.rows(
    sql`select ${selection.list(reader.variables)}, ${table.position} from ${from}${selection.joins(caller)}${where(
      ruleCondition(caller, model, "read"),
    )}`,
  );
  await completeRows(reader, selection, [{ rows, copies: 1 }]);
  const found = new Map(rows.map((row) => [Number(row[selection.width]), row]));
  return locators.map((_locator, position) => found.get(position) ?? null);
}

/** Matches exactly the rows of `locators`. */
export function locatorCondition(dialect: Dialect, model: Model, locators: readonly Locator[]): Sql {
  const { columns, keys } = locatorKeys(model, locators);
  const condition = cellsCondition(dialect, columns, keys);
  return dialect.hints?.keys(condition, columns, keys) ?? condition;
}

function cellsCondition(dialect: Dialect, columns: Model["tieBreakers"], keys: readonly Locator[]): Sql {
  const [only] = keys;
  if (only && keys.length === 1) {
    const cells = columns.map((column, index) => dialect.storage(column).bind(only[index] ?? null));
    return linkTo(rootAlias, columns, cells);
  }
  const table = dialect.keyTable(keysAlias, columns, keys);
  const references = join(columns.map((column) => reference(rootAlias, column)));
  return sql`(${references}) in (select ${join(table.cells)} from ${table.from})`;
}

/** Matches the rows of many keys, given as wire values. */
export function keysCondition(dialect: Dialect, model: Model, keys: readonly KeyValues[]): Sql {
  const [column, second] = model.key;
  if (!column || second) return anyOf(keys.map((key) => keyCondition(dialect, model.key, key)));
  const values = keys.map((key) => key[column.name] ?? null).filter((value) => value !== null);
  if (values.length === 0) return anyOf([]);
  const storage = dialect.storage(column);
  const condition = storage.oneOf(reference(rootAlias, column), values);
  if (!dialect.hints) return condition;
  const cells = values.map((value) => [storage.encode(value)]);
  return dialect.hints.keys(condition, model.key, cells);
}

/** A key that may hold NULL cannot be matched by `=`, but the row address after it is enough by itself. */
function locatorKeys(
  { key, tieBreakers }: Model,
  locators: readonly Locator[],
): { columns: Model["tieBreakers"]; keys: readonly Locator[] } {
  if (tieBreakers.length === key.length) return { columns: key, keys: locators };
  return {
    columns: tieBreakers.slice(key.length),
    keys: locators.map((locator) => locator.slice(key.length)),
  };
}
