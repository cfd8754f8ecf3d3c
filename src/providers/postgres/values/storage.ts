import { bind, empty, sql, trusted, type Cell, type Sql } from "../../../sql/sql.js";
import { fitValue } from "../../../values/codecs.js";
import { isBytes, type ValueType } from "../../../values/value-type.js";
import type { Selected, Storage } from "../../dialect.js";
import { largeObjectBytes } from "../blobs/large-objects.js";
import { textDecoder } from "../codecs/text-decoder.js";
import { checkStorable, textEncoder } from "../codecs/text-encoder.js";
import { checkParts } from "../codecs/check-parts.js";
import { comparisons } from "./comparisons.js";
import { matchText } from "./match-text.js";
import { castTo, encodedCast, nativeFor, operatorsOf, type Native } from "./native.js";

/** The types for which every supported version has `min` and `max`. */
const withExtremes =
  /^(int[248]|oid|numeric|money|float[48]|date|time(stamp)?(tz)?|interval|text|varchar|bpchar)$/;

function total(native: Native, reference: Sql, aggregate: "sum" | "avg"): Sql {
  let number = reference;
  if (native.builtin === "money" || native.builtin === "oid") {
    number = sql`${reference}${castTo(native.builtin === "oid" ? "int8" : "numeric")}`;
  }
  // Widening 0.1 directly would add up 0.10000000149, which is not the value that is served.
  if (native.builtin === "float4") number = sql`${reference}::text::float8`;
  return aggregate === "sum" ? sql`sum(${number})` : sql`avg(${number})::float8`;
}

function extreme(type: ValueType, native: Native, reference: Sql, sortKey: Sql, which: "min" | "max"): Sql {
  const name = trusted(which);
  if (type.kind === "List" || type.kind === "Enum" || !native.ordered) return sql`${name}(${sortKey})`;
  if (withExtremes.test(native.builtin ?? "")) return sql`${name}(${reference})`;
  if (type.kind === "UUID" || type.kind === "Boolean") return sql`${name}(${reference}::text collate "C")`;
  const order = which === "min" ? sql`asc` : sql`desc`;
  return sql`(array_agg(${reference} order by ${sortKey} ${order} nulls last))[1]`;
}

/** Every cell that PostgreSQL gives is text. */
function cellDecoder(type: ValueType, native: Native): Selected["decode"] {
  return textDecoder(type, native) as Selected["decode"];
}

/** A raw cell of money always holds a currency symbol, and an encoded one never does. */
function isRawMoney(cell: Cell): boolean {
  return typeof cell === "string" && /[^-\d.,{}"]/.test(cell.replaceAll("NULL", ""));
}

const enforcedKinds = new Set(["Int", "BigInt", "String", "UUID", "Boolean"]);

/** The storage of a column whose type the configuration does not override. */
export function nativeStorage(type: ValueType, native: Native): Storage {
  if (native.largeObject) return largeObjectStorage(type);
  const decode = cellDecoder(type, native);
  const encode = textEncoder(type, native);
  const [rawCast, writeCast] = [castTo(native.type), encodedCast(native)];
  const sortType = native.ordered ? native.base + (type.kind === "List" ? "[]" : "") : "text";
  const boundSortCast = castTo(sortType);
  const sortCast = native.ordered && !native.castToCompare ? empty : boundSortCast;
  const sortKey = (reference: Sql): Sql => (sortCast === empty ? reference : sql`${reference}${sortCast}`);
  const operators = operatorsOf(native);
  const hasOwnEquality = native.operators !== undefined || (type.kind === "Enum" && native.castToCompare);
  return {
    ...comparisons(type, native),
    operators,
    equalsCell: hasOwnEquality
      ? (reference, cell) => sql`${sortKey(reference)} ${operators["="]} ${cell}`
      : undefined,
    // Of a composite value, `is null` asks whether all its fields are NULL, and `is not null` whether none is.
    isNull: native.isComposite
      ? (reference, isNull) => sql`(${reference} is ${isNull ? sql`not ` : empty}distinct from null)`
      : undefined,
    select: (expression) => ({ expression, decode, alwaysDecodes: enforcedKinds.has(type.kind) }),
    encode(value) {
      if (isBytes(type)) return Buffer.from(value as string, "base64");
      const fitted = fitValue(type, value);
      checkStorable(native, fitted);
      checkParts(native, fitted);
      return encode(fitted);
    },
    bind: (cell) =>
      sql`${bind(cell)}${native.builtin === "money" && !isRawMoney(cell) ? writeCast : rawCast}`,
    match: (reference, match, operand) => matchText(native, reference, match, operand),
    sortKey,
    bindSortKey: (cell) => sql`${bind(cell)}${boundSortCast}`,
    aggregate(reference, aggregate) {
      if (aggregate === "min" || aggregate === "max") {
        return { expression: extreme(type, native, reference, sortKey(reference), aggregate), decode };
      }
      const sumType: ValueType = type.kind === "Int" ? { kind: "BigInt" } : type;
      return {
        expression: total(native, reference, aggregate),
        decode: cellDecoder(aggregate === "avg" ? { kind: "Float" } : sumType, native),
      };
    },
  };
}

/** Reads and compares a column through an expression, whose values `storage` describes. */
export function through(storage: Storage, view: (reference: Sql) => Sql): Storage {
  return {
    ...storage,
    select: (reference) => storage.select(view(reference)),
    compare: (reference, comparison, operand) => storage.compare(view(reference), comparison, operand),
    oneOf: (reference, operands) => storage.oneOf(view(reference), operands),
    match: (reference, match, operand) => storage.match(view(reference), match, operand),
    sortKey: (reference) => storage.sortKey(view(reference)),
    aggregate: (reference, aggregate) => storage.aggregate(view(reference), aggregate),
  };
}

/** An encoded cell is the bytes, and binding it makes a new object. A raw cell is the object's number. */
function largeObjectStorage(type: ValueType): Storage {
  return {
    ...through(nativeStorage(type, nativeFor({ kind: "Blob" })), (reference) => largeObjectBytes(reference)),
    bind: (cell) =>
      typeof cell === "string"
        ? sql`${bind(cell)}::oid`
        : sql`pg_catalog.lo_from_bytea(0, ${bind(cell)}::bytea)`,
    sortKey: (reference) => reference,
    bindSortKey: (cell) => sql`${bind(cell)}::oid`,
  };
}
