import type { Column, Model } from "../../catalog/model.js";
import { bind, empty, identifier, join, sql, trusted, type Sql } from "../../sql/sql.js";
import type { Dialect, Storage } from "../dialect.js";
import { cellBytes } from "./codecs/bytes-codec.js";
import { codecFor } from "./codecs/codec-for.js";
import { noNotes, notesOf } from "./values/native.js";
import { cellList, listedCell, listedRowCell, rowList } from "./values/cell-lists.js";
import { createStorage } from "./values/storage.js";

/** Marks SQL that no deadline check can reach into, so that it is run where it can be killed. */
export const opaqueMark: Sql = sql`/*opaque*/`;

const storages = new WeakMap<Column, Storage>();

function source({ table }: Model): Sql {
  return table.kind === "view" ? sql`${identifier(table.name)}${opaqueMark}` : identifier(table.name);
}

/** The columns by which SQLite itself finds a row. */
function addressOf({ table }: Model, alias: Sql): Sql[] {
  const names = table.rowAddress ? [table.rowAddress.name] : table.primaryKey;
  return names.map((name) => sql`${alias}.${identifier(name)}`);
}

function rowIdAlias({ key: [column] }: Model, alias: Sql): Sql | undefined {
  return column && notesOf(column.info).isRowId ? sql`${alias}.${identifier(column.info.name)}` : undefined;
}

/** SQLite compiles a statement again whenever a bare limit is bound. */
const count = (value: number): Sql => sql`${bind(BigInt(value))}+0`;

export const sqliteDialect: Dialect = {
  source,
  subquery: (query) => sql`(${opaqueMark}${query})`,
  storage(column) {
    let storage = storages.get(column);
    if (!storage) storages.set(column, (storage = createStorage(column.type, notesOf(column.info))));
    return storage;
  },
  parameter: (type, value) => bind(value === null ? null : codecFor(type, noNotes).encode(value)),
  interruption(model, alias) {
    const [address] = model.kind === "table" ? addressOf(model, alias) : [];
    // By chance and not by row id, which nested loops over a few rows would never hit. The argument ties
    // the check to this table's loop.
    return address && sql`(random() & 255 or _rowgate_check(${address} is null))`;
  },
  limit: (rows, offset) =>
    offset === 0 ? sql` limit ${count(rows)}` : sql` limit ${count(rows)} offset ${count(offset)}`,
  keyTable(alias, columns, keys) {
    const isSingle = columns.length === 1;
    return {
      from: sql`${isSingle ? cellList(keys.map(([cell = null]) => cell)) : rowList(keys)} as ${alias}`,
      position: sql`${alias}.key`,
      cells: isSingle ? [listedCell(alias)] : columns.map((_column, index) => listedRowCell(alias, index)),
    };
  },
  pagePerKey({ keys, model, alias, select, joins, condition, orderBy, limit, maxRows }) {
    const table = sql`${source(model)} as ${alias}`;
    const address = join(addressOf(model, alias));
    // SQLite has no lateral join, but a correlated `in` does the same. `cross` keeps the keys outermost.
    const page = sql`select ${address} from ${table} where ${condition} order by ${orderBy}${limit}`;
    // Kept from the indexes, SQLite visits the page's rows by rising row id, so that order needs no sort.
    const isByRowId = orderBy.text === rowIdAlias(model, alias)?.text;
    const from = sql`${keys.from} cross join ${table}${isByRowId ? sql` not indexed` : empty} on (${address}) in (${page})${joins}`;
    const sort = isByRowId ? empty : sql` order by ${orderBy}`;
    return sql`select ${select}, ${keys.position} from ${from}${sort} limit ${count(maxRows)}`;
  },
  // A write transaction already holds the only write lock.
  lock: () => empty,
  defaultOf: (column) => trusted(`(${notesOf(column.info).defaultSql ?? "null"}\n)`),
  storesOutsideRow: () => false,
  blobLength: (_column, reference) => sql`octet_length(${reference})`,
  // `substr` gives NULL for an empty blob.
  blobSlice: (_column, reference, offset, size) =>
    sql`iif(octet_length(${reference}) = 0, x'', substr(cast(${reference} as blob), ${bind(BigInt(offset) + 1n)}, ${bind(BigInt(size))}))`,
  bytes: cellBytes,
};
