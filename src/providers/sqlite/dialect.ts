import type { Column } from "../../catalog/model.js";
import { tableId, type TableInfo } from "../../catalog/table-info.js";
import { bind, empty, identifier, join, opaque, sql, trusted, type Sql } from "../../sql/sql.js";
import { orderClause, selectIntent, selectText, standardSelects, type Grammar } from "../compile.js";
import type { Dialect, Storage } from "../dialect.js";
import { rootAlias, withIntent, type Select } from "../statement.js";
import { cellBytes } from "./codecs/bytes-codec.js";
import { codecFor } from "./codecs/codec-for.js";
import { noNotes, notesOf, tableNotesOf } from "./values/native.js";
import { cellList, listedCell, listedRowCell, rowList } from "./values/cell-lists.js";
import { anyChild, link, mayMissIndex } from "./values/link.js";
import { createStorage } from "./values/storage.js";

const storages = new WeakMap<Column, Storage>();
const tableNames = new WeakMap<TableInfo, Sql>();

function tableName(table: TableInfo): Sql {
  let name = tableNames.get(table);
  if (!name) {
    name = table.kind === "view" ? opaque(identifier(table.name), tableId(table)) : identifier(table.name);
    tableNames.set(table, name);
  }
  return name;
}

/** The columns by which SQLite itself finds a row. */
function addressOf(table: TableInfo, alias: Sql): Sql[] {
  const names = table.rowAddress ? [table.rowAddress.name] : table.primaryKey;
  const key = table.rowAddress ? undefined : table.keyIndexes?.find(({ isPrimary }) => isPrimary);
  return names.map((name) => {
    const comparedAs = key?.equalities[key.columns.indexOf(name)]?.comparedAs ?? "";
    return sql`${alias}.${identifier(name)}${trusted(comparedAs)}`;
  });
}

function isByRowId({ table, orderBy = [] }: Select): boolean {
  const [term, second] = orderBy;
  const rowId = table.columns.find((column) => notesOf(column).isRowId);
  if (!term || second || term.descending || !rowId) return false;
  return term.expression.text === sql`${rootAlias}.${identifier(rowId.name)}`.text;
}

/** SQLite compiles a statement again whenever a bare limit is bound. */
const count = (value: number): Sql => sql`${bind(BigInt(value))}+0`;

const byBytes = sql` collate binary`;

export const sqliteGrammar: Grammar = {
  tableName,
  deadlineCheck(table, alias) {
    const [address] = table.kind === "table" ? addressOf(table, alias) : [];
    // About one row in 256 is checked: by chance and not by row id, which nested loops over a few rows would
    // never hit. The argument ties the check to this table's loop.
    return address && sql`(random() & 255 or _rowgate_check(${address} is null))`;
  },
  limit: (rows, offset) =>
    offset === 0 ? sql` limit ${count(rows)}` : sql` limit ${count(rows)} offset ${count(offset)}`,
  // SQLite would look up the collation of each column under the window, even of one that is `uncollated`.
  hidesTablesFromWindows: ({ list, orderBy = [] }) =>
    [...list, ...orderBy.map(({ expression }) => expression)].some(({ text }) => text.includes(byBytes.text)),
  defaultOf: (column) => trusted(`(${notesOf(column.info).defaultSql ?? "null"}\n)`),
};

const selects = standardSelects(sqliteGrammar);

export const sqliteDialect: Dialect = {
  ...selects,
  // With no condition, SQLite counts rows by the smallest index, even by one that it cannot open.
  select: (select) =>
    selects.select(
      tableNotesOf(select.table).missingCollations
        ? { ...select, where: [...(select.where ?? []), sql`1`] }
        : select,
    ),
  selectPerKey(select, maxRows) {
    const { table, keys, list, joins = empty, where = [] } = select;
    const address = addressOf(table, rootAlias);
    // SQLite has no lateral join, but a correlated `in` does the same. `cross` keeps the keys outermost.
    const page = selectText(sqliteGrammar, {
      ...select,
      keys: undefined,
      joins: undefined,
      list: address,
      where: [keys.link, ...where],
    });
    // Kept from the indexes, SQLite visits the page's rows by rising row id, so that order needs no sort.
    const [indexing, sort] = isByRowId(select)
      ? [sql` not indexed`, empty]
      : [empty, orderClause(select.orderBy)];
    const from = sql`${keys.table.from} cross join ${tableName(table)} as ${rootAlias}${indexing} on (${join(address)}) in (${page})`;
    return withIntent(
      sql`select ${join(list)}, ${keys.table.position} from ${from}${joins}${sort} limit ${count(maxRows)}`,
      selectIntent(select),
    );
  },
  subquery: (query) => opaque(sql`(${query})`),
  uncollated: (reference) => sql`(${reference}${byBytes})`,
  storage(column) {
    let storage = storages.get(column);
    if (!storage) storages.set(column, (storage = createStorage(column.type, notesOf(column.info))));
    return storage;
  },
  parameter: (type, value) => bind(value === null ? null : codecFor(type, noNotes).encode(value)),
  keyTable(alias, columns, keys, pairs) {
    const isSingle = columns.length === 1;
    const from = sql`${isSingle ? cellList(keys.map(([cell = null]) => cell)) : rowList(keys)} as ${alias}`;
    const position = sql`${alias}.key`;
    const cells = isSingle
      ? [listedCell(alias)]
      : columns.map((_column, index) => listedRowCell(alias, index));
    if (!pairs?.some(mayMissIndex)) return { from, position, cells };
    // SQLite builds no automatic index on a converted column, but does on the keys if they are a table. The limit
    // keeps them one.
    const nameOf = (index: number): Sql => trusted(`cell_${String(index)}`);
    const list = join(cells.map((cell, index) => sql`${cell} as ${nameOf(index)}`));
    return {
      from: sql`(select ${position}, ${list} from ${from} limit -1) as ${alias}`,
      position,
      cells: cells.map((_cell, index) => sql`${alias}.${nameOf(index)}`),
    };
  },
  link,
  anyChild,
  storesOutsideRow: () => false,
  blobLength: (_column, reference) => sql`octet_length(${reference})`,
  // `substr` gives NULL for an empty blob.
  blobSlice: (_column, reference, offset, size) =>
    sql`iif(octet_length(${reference}) = 0, x'', substr(cast(${reference} as blob), ${bind(BigInt(offset) + 1n)}, ${bind(BigInt(size))}))`,
  bytes: cellBytes,
};
