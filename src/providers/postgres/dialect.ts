import type { Column } from "../../catalog/model.js";
import { bind, identifier, sql, trusted, type Sql } from "../../sql/sql.js";
import { isBytes, itemOf, type ScalarType, type Value, type ValueType } from "../../values/value-type.js";
import type { Dialect, Storage } from "../dialect.js";
import { columnStorage } from "./values/column-storage.js";
import { largeObjectBytes, largeObjectLength, largestObject } from "./blobs/large-objects.js";
import { castTo, nativeFor, nativeOf } from "./values/native.js";
import { readHex } from "./codecs/text-decoder.js";
import { textEncoder } from "./codecs/text-encoder.js";
import { unnestCells } from "./values/cell-lists.js";

const storages = new WeakMap<Column, Storage>();

const largestBytea = 2 ** 30 - 1;

function parameter(type: ValueType, value: Value | null): Sql {
  const item = itemOf(type);
  const isTime = item.kind === "Time" || item.kind === "DateTime";
  const zoned = isTime && typeof value === "string" && /:.*[Z+-]/.test(value);
  const scalar: ScalarType = item.kind === "Enum" ? { kind: "String" } : { kind: item.kind, zoned };
  const native = nativeFor(scalar);
  const name = item.kind === "JSON" ? "jsonb" : native.type;
  const cell = value === null ? null : textEncoder(type, native)(value);
  // Without the parentheses, a subscript after the parameter would be read as part of the type.
  return sql`(${bind(cell)}${castTo(type.kind === "List" ? `${name}[]` : name)})`;
}

function bytesOf(column: Column, reference: Sql): Sql {
  return isBytes(column.info.type) ? reference : sql`pg_catalog.convert_to(${reference}::text, 'UTF8')`;
}

export const dialect: Dialect = {
  source: ({ table }) =>
    table.schema === undefined ? identifier(table.name) : identifier(table.schema, table.name),
  subquery: (query) => sql`(${query})`,
  storage(column) {
    let storage = storages.get(column);
    if (!storage) storages.set(column, (storage = columnStorage(column)));
    return storage;
  },
  parameter,
  interruption: () => undefined,
  limit(count, offset) {
    // A generic plan takes a bound limit for a tenth of the table, so such a statement is planned on every call.
    const limit = trusted(` limit ${BigInt(count).toString()}`);
    return offset === 0 ? limit : sql`${limit} offset ${bind(offset)}::int8`;
  },
  keyTable: (alias, columns, keys) => unnestCells(alias, columns, keys, "raw"),
  pagePerKey: ({ keys, model, alias, select, joins, condition, orderBy, limit, maxRows }) =>
    sql`select _rowgate_page.*, ${keys.position} from ${keys.from} cross join lateral (select ${select} from ${dialect.source(model)} as ${alias}${joins} where ${condition} order by ${orderBy}${limit}) as _rowgate_page limit ${bind(maxRows)}::int8`,
  lock: (alias) => sql` for update of ${alias}`,
  defaultOf: () => sql`default`,
  storesOutsideRow: (column) => nativeOf(column).largeObject === true,
  blobLength: (column, reference) =>
    nativeOf(column).largeObject
      ? largeObjectLength(reference)
      : sql`pg_catalog.octet_length(${bytesOf(column, reference)})`,
  blobSlice(column, reference, offset, size) {
    const length = sql`${bind(Math.min(size, largestBytea))}::int4`;
    if (nativeOf(column).largeObject) {
      return largeObjectBytes(reference, sql`${bind(Math.min(offset, largestObject))}::int8, ${length}`);
    }
    const start = bind(Math.min(offset, largestBytea) + 1);
    return sql`pg_catalog.substr(${bytesOf(column, reference)}, ${start}::int4, ${length})`;
  },
  bytes: (cell) => (typeof cell === "object" ? cell : readHex(String(cell))),
};
