import { Decimal } from "decimal.js";
import { allOf, anyOf } from "../../sql/conditions.js";
import { bind, sql, trusted, type Sql } from "../../sql/sql.js";
import { isBytes, type ListType, type Value, type ValueType } from "../../values/value-type.js";
import type { Selected, Storage } from "../dialect.js";
import { operators, type Stored } from "../sqlite/codecs/codec.js";
import { noNotes } from "../sqlite/values/native.js";
import { isAmong } from "../sqlite/values/cell-lists.js";
import { createStorage } from "../sqlite/values/storage.js";
import { decodeValue, encodeValue, isPlain } from "./cells.js";
import { sliceOf } from "./outside-blobs.js";
import { itemKey, orderKey } from "./order-key.js";

/** `ColumnInfo.native` of a source's column. */
export interface ScratchNotes {
  readonly isKey: boolean;
}

/** The expression that orders and compares a column. An index on it must spell it the same. */
export function sortKeyOf(type: ValueType, reference: Sql): Sql {
  if (isPlain(type)) return reference;
  return sql`iif(typeof(${reference}) = 'text', substr(${reference}, 1, instr(${reference}, char(10)) - 1), ${reference})`;
}

function arithmetic(type: ValueType, reference: Sql, aggregate: "sum" | "avg"): Selected {
  const sqlite = createStorage(type, noNotes);
  if (type.kind !== "Numeric") return sqlite.aggregate(reference, aggregate);
  const digits = sql`iif(typeof(${reference}) = 'text', substr(${reference}, instr(${reference}, char(10)) + 1), ${reference})`;
  const sum = sqlite.aggregate(digits, "sum");
  if (aggregate === "sum") return sum;
  return {
    expression: sql`iif(typeof(${sum.expression}) = 'text', ${sum.expression} || ' ' || count(${reference}), ${sum.expression})`,
    decode(cell) {
      if (typeof cell !== "string") return sum.decode(cell);
      const [total = "", count = ""] = cell.split(" ");
      return createStorage({ kind: "Float" }, noNotes)
        .select(reference)
        .decode(new Decimal(total).div(count).toNumber());
    },
  };
}

/** Keeps every value of every type exactly, which a SQLite table of the user's cannot. */
export function createScratchStorage(type: ValueType, { isKey }: ScratchNotes): Storage {
  const sqlite = createStorage(type, noNotes);
  const decode = (cell: Stored): Value => decodeValue(type, cell);
  const keyOf = (value: Value): Stored => (isPlain(type) ? encodeValue(type, value) : orderKey(type, value));
  const isSound = (reference: Sql): Sql =>
    sql`typeof(${reference}) <> ${isBytes(type) ? sql`'integer'` : sql`'blob'`}`;
  // Like NULL, a stray value is neither less nor more than another. A key has none, and so keeps its index.
  const unlessStray = (reference: Sql, condition: Sql): Sql =>
    isKey ? condition : sql`iif(${isSound(reference)}, ${condition}, null)`;
  return {
    select: (reference) => ({
      expression: type.kind === "Blob" ? sliceOf(reference, 0, Number.MAX_SAFE_INTEGER) : reference,
      decode,
    }),
    encode: (value) => encodeValue(type, value),
    bind,
    compare(reference, comparison, operand) {
      const condition = sql`${sortKeyOf(type, reference)} ${operators[comparison]} ${bind(keyOf(operand))}`;
      return comparison === "=" || comparison === "<>" ? condition : unlessStray(reference, condition);
    },
    oneOf: (reference, operands) => isAmong(sortKeyOf(type, reference), operands.map(keyOf)),
    match: (reference, match, operand) => unlessStray(reference, sqlite.match(reference, match, operand)),
    holds(reference, quantity, items) {
      const key = sortKeyOf(type, reference);
      const found = items.map((item) => sql`instr(${key}, ${bind(itemKey(type as ListType, item))}) > 0`);
      const condition = quantity === "all" ? allOf(found) : anyOf(found);
      return sql`iif(typeof(${reference}) = 'text', ${condition}, null)`;
    },
    sortKey: (reference) => sortKeyOf(type, reference),
    bindSortKey: bind,
    aggregate: (reference, aggregate) =>
      aggregate === "sum" || aggregate === "avg"
        ? arithmetic(type, reference, aggregate)
        : { expression: sql`${trusted(aggregate)}(iif(${isSound(reference)}, ${reference}, null))`, decode },
  };
}
