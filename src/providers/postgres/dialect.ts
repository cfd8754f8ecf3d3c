import type { Column } from "../../catalog/model.js";
import { tableId, type TableInfo } from "../../catalog/table-info.js";
import { bind, identifier, opaque, sql, trusted, type Sql } from "../../sql/sql.js";
import { isBytes, itemOf, type ScalarType, type Value, type ValueType } from "../../values/value-type.js";
import { selectIntent, selectText, standardSelects, type Grammar } from "../compile.js";
import type { Dialect, Storage } from "../dialect.js";
import { withIntent } from "../statement.js";
import { columnStorage } from "./values/column-storage.js";
import { largeObjectBytes, largeObjectLength, largestObject } from "./blobs/large-objects.js";
import { castTo, nativeFor, nativeOf } from "./values/native.js";
import { readHex } from "./codecs/text-decoder.js";
import { textEncoder } from "./codecs/text-encoder.js";
import { link } from "./values/link.js";
import { unnestCells } from "./values/cell-lists.js";

const storages = new WeakMap<Column, Storage>();
const tableNames = new WeakMap<TableInfo, Sql>();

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

export function tableName(table: TableInfo): Sql {
  let name = tableNames.get(table);
  if (!name) {
    name = table.schema === undefined ? identifier(table.name) : identifier(table.schema, table.name);
    if (table.kind === "view") name = opaque(name, tableId(table));
    tableNames.set(table, name);
  }
  return name;
}

export const grammar: Grammar = {
  tableName: (table, only) => (only ? sql`only ${tableName(table)}` : tableName(table)),
  // A statement is stopped from outside, by a cancel request.
  deadlineCheck: () => undefined,
  limit(count, offset) {
    // A generic plan takes a bound limit for a tenth of the table, so such a statement is planned on every call.
    const limit = trusted(` limit ${BigInt(count).toString()}`);
    return offset === 0 ? limit : sql`${limit} offset ${bind(offset)}::int8`;
  },
  defaultOf: () => sql`default`,
};

export const dialect: Dialect = {
  ...standardSelects(grammar),
  selectPerKey(select, maxRows) {
    const { keys, where = [] } = select;
    const page = selectText(grammar, { ...select, keys: undefined, where: [keys.link, ...where] });
    return withIntent(
      sql`select _rowgate_page.*, ${keys.table.position} from ${keys.table.from} cross join lateral (${page}) as _rowgate_page limit ${bind(maxRows)}::int8`,
      selectIntent(select),
    );
  },
  subquery: (query) => opaque(sql`(${query})`),
  storage(column) {
    let storage = storages.get(column);
    if (!storage) storages.set(column, (storage = columnStorage(column)));
    return storage;
  },
  parameter,
  keyTable: (alias, columns, keys) => unnestCells(alias, columns, keys, "raw"),
  link,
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
