import { asKey } from "../catalog/key-equality.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias, type KeyJoin } from "../providers/statement.js";
import { allOf, anyOf, never, withKeys, type Condition, type KeyList } from "../sql/conditions.js";
import { join, sql, type Cell, type Sql } from "../sql/sql.js";
import { parseValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import { equalCells, keysAlias } from "./links.js";

// Conditions that find particular rows: by the values of a key, or by the locators that a statement gave.

type Key = Readonly<Record<string, unknown>>;

/** The row whose `columns`, which come from `asKey`, hold the wire values that `key` gives under their field names. */
export function keyCondition(dialect: Dialect, columns: readonly Column[], key: Key): Condition {
  const values = readKey(columns, key);
  return withKeys(
    values ? equals(dialect, columns, values) : never,
    listOfValues(dialect, columns, values ? [values] : []),
  );
}

/** The rows of many keys. */
export function keysCondition(dialect: Dialect, columns: readonly Column[], keys: readonly Key[]): Condition {
  const whole = keys.map((key) => readKey(columns, key)).filter((values) => values !== undefined);
  const [column, second] = columns;
  const condition =
    column && !second && whole.length > 0
      ? dialect.storage(column).oneOf(dialect.reference(rootAlias, column.info), whole.flat(1))
      : anyOf(whole.map((values) => equals(dialect, columns, values)));
  return withKeys(condition, listOfValues(dialect, columns, whole));
}

/** Undefined if a part is missing, since no key equals NULL. */
function readKey(columns: readonly Column[], key: Key): Value[] | undefined {
  const values: Value[] = [];
  for (const { name, type } of columns) {
    const wire = key[name];
    if (wire === undefined || wire === null) return undefined;
    values.push(blaming(name, () => parseValue(type, wire)));
  }
  return values;
}

function equals(dialect: Dialect, columns: readonly Column[], values: readonly Value[]): Sql {
  return allOf(
    columns.map((column, index) => {
      const reference = dialect.reference(rootAlias, column.info);
      return blaming(column.name, () =>
        dialect.storage(column).compare(reference, "=", values[index] as Value),
      );
    }),
  );
}

function blaming<Result>(field: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ValueError
      ? new RowgateError("BAD_INPUT", `In ${field}: ${error.message}`)
      : error;
  }
}

function listOfValues(dialect: Dialect, columns: readonly Column[], keys: readonly Value[][]): KeyList {
  const encode = (values: readonly Value[]): Cell[] =>
    columns.map((column, index) =>
      blaming(column.name, () => dialect.storage(column).encode(values[index] as Value)),
    );
  return { columns: namesOf(columns), cells: () => keys.map(encode) };
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map(({ info }) => info.name);
}

/** What an edit selects of a row to find it again. Where tables inherit, it names the row's table too. */
export function locatorColumns({ tieBreakers, subtableAddress: [subtable] }: Model): readonly Column[] {
  return subtable ? [...tieBreakers, subtable] : tieBreakers;
}

/** The select list that gives a row's locator. */
export function locatorReferences(dialect: Dialect, model: Model, alias: Sql = rootAlias): Sql[] {
  return locatorColumns(model).map(({ info }) => dialect.reference(alias, info));
}

/** Matches exactly the rows of `locators`. */
export function locatorCondition(dialect: Dialect, model: Model, locators: readonly Locator[]): Condition {
  const { columns, keys } = decisiveCells(model, locators);
  const list = { columns: namesOf(columns), cells: () => keys };
  const [only] = keys;
  if (only && keys.length === 1) {
    const cells = columns.map((column, index) => dialect.storage(column).bind(only[index] ?? null));
    return withKeys(equalCells(dialect, rootAlias, columns, cells), list);
  }
  const table = dialect.keyTable(keysAlias, columns, keys);
  if (columns.some((column) => dialect.storage(column).equalsCell)) {
    const link = equalCells(dialect, rootAlias, columns, table.cells);
    return withKeys(sql`exists (select 1 from ${table.from} where ${link})`, list);
  }
  const references = join(columns.map(({ info }) => dialect.reference(rootAlias, info)));
  return withKeys(sql`(${references}) in (select ${join(table.cells)} from ${table.from})`, list);
}

/** Gives the row of each locator, and lets a select tell by `table.position` which one that is. */
export function locatorJoin(dialect: Dialect, model: Model, locators: readonly Locator[]): KeyJoin {
  const { columns, keys } = decisiveCells(model, locators);
  const table = dialect.keyTable(keysAlias, columns, keys);
  const link = equalCells(dialect, rootAlias, columns, table.cells);
  return { table, link: withKeys(link, { columns: namesOf(columns), cells: () => keys }) };
}

/** A key that may hold NULL cannot be matched by `=`, but the row address after it is enough by itself. */
function decisiveCells(
  model: Model,
  locators: readonly Locator[],
): { readonly columns: readonly Column[]; readonly keys: readonly Locator[] } {
  const { key, tieBreakers } = model;
  if (tieBreakers.length === key.length) {
    const namesSubtable = (locators[0]?.length ?? 0) > key.length;
    const columns = asKey(model.table, key);
    return {
      columns: namesSubtable ? [...columns, ...locatorColumns(model).slice(key.length)] : columns,
      keys: locators,
    };
  }
  return {
    columns: tieBreakers.slice(key.length),
    keys: locators.map((locator) => locator.slice(key.length)),
  };
}
