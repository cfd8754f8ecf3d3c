import { bind, sql, trusted, type Sql } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";
import type { ValueType } from "../../../values/value-type.js";
import type { Selected, Storage } from "../../dialect.js";
import { codecFor } from "../codecs/codec-for.js";
import type { Codec, Stored } from "../codecs/codec.js";
import { decodeFloat } from "../codecs/number-codec.js";
import type { ColumnNotes } from "./native.js";
import { matchText } from "./match-text.js";

/** Decodes an aggregate, which gives an empty blob if a value of the wrong type would have made its result wrong. */
function unlessStray(expression: Sql, decode: Selected["decode"]): Selected {
  return {
    expression,
    decode(cell) {
      if (!(cell instanceof Uint8Array)) return decode(cell);
      throw new ValueError("The column holds a value that is not a number of its type. Filter that row out.");
    },
  };
}

function arithmetic(type: ValueType, codec: Codec, reference: Sql, aggregate: "sum" | "avg"): Selected {
  if (aggregate === "sum" && type.kind === "Numeric")
    return unlessStray(sql`_rowgate_sum(${reference}, 0)`, codec.decode);
  if (aggregate === "sum" && type.kind !== "Float") {
    return unlessStray(sql`_rowgate_sum(${reference}, 1)`, (cell) => cell as string);
  }
  // Text sorts after every number, so the greatest cell tells whether there is any.
  const hasStray = codec.key
    ? sql`count(${codec.key(reference)}) < count(${reference})`
    : sql`typeof(max(${reference})) in ('text', 'blob')`;
  return unlessStray(sql`iif(${hasStray}, x'', ${trusted(aggregate)}(${reference} + 0.0))`, decodeFloat);
}

function hasSpellings({ kind }: ValueType, { affinity, booleans, hasBlobs = false }: ColumnNotes): boolean {
  if (kind === "Int" || kind === "BigInt" || kind === "Float") return affinity === "text";
  if (kind === "Boolean") return affinity === "text" || booleans !== undefined;
  return kind === "String" ? affinity === "blob" || hasBlobs : true;
}

export function createStorage(type: ValueType, notes: ColumnNotes): Storage {
  const codec = codecFor(type, notes);
  const { decode, key, renewSortKey = (cell: Stored) => cell } = codec;
  return {
    select: (reference) => ({
      // A blob in a JSON column may be in SQLite's binary format.
      expression:
        type.kind === "JSON"
          ? sql`iif(typeof(${reference}) = 'blob' and json_valid(${reference}, 8), json(${reference}), ${reference})`
          : reference,
      decode,
    }),
    encode: codec.encode,
    bind,
    hasSpellings: hasSpellings(type, notes),
    compare: codec.compare,
    oneOf: codec.oneOf,
    match: (reference, match, operand) => matchText(notes, reference, match, operand),
    holds() {
      throw new TypeError("SQLite has no list columns");
    },
    sortKey: (reference) => (key ? sql`coalesce(${key(reference)}, ${reference})` : reference),
    // After ANALYZE, SQLite compiles a statement again whenever a bare bound of a range is bound.
    bindSortKey: (cell) => sql`+${bind(renewSortKey(cell))}`,
    aggregate(reference, aggregate) {
      if (aggregate === "sum" || aggregate === "avg") return arithmetic(type, codec, reference, aggregate);
      const name = trusted(aggregate);
      const expression = key
        ? sql`_rowgate_${name}(${key(reference)}, ${reference})`
        : sql`${name}(${reference})`;
      return { expression, decode };
    },
  };
}
