import type { Column } from "../../../catalog/model.js";
import { sql, type Sql } from "../../../sql/sql.js";
import { formatText, parseText } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import { isBytes, type ScalarType, type Value, type ValueType } from "../../../values/value-type.js";
import type { Storage } from "../../dialect.js";
import { castTo, nativeFor, nativeOf, type Native } from "./native.js";
import { nativeStorage, through } from "./storage.js";
import { checkLiteral } from "../codecs/check-parts.js";
import { textDecoder } from "../codecs/text-decoder.js";

const numberKinds = new Set(["Int", "BigInt", "Numeric", "Float"]);

function isInteger({ kind }: ValueType): boolean {
  return kind === "Int" || kind === "BigInt";
}

/** The column as the configured type, for comparing and ordering by that type's rules. */
function viewAs(type: ScalarType, stored: ValueType, native: Native): Storage {
  // Integers of any width compare with each other through the column's own index.
  if (isInteger(type) && isInteger(stored)) return nativeStorage(type, native);
  const zoned = type.kind === "DateTime" && stored.kind === "String";
  const viewType = isInteger(type) ? ({ kind: "Numeric" } as const) : { kind: type.kind, zoned };
  const view = {
    ...nativeFor(viewType),
    foldCollation: native.foldCollation,
    looseCollation: native.looseCollation,
  };
  const direct = numberKinds.has(type.kind) && (stored.kind === "Numeric" || isInteger(stored));
  const cast = castTo(direct && native.builtin !== "oid" ? view.type : `text::${view.type}`);
  const convert = (reference: Sql): Sql => {
    if (isBytes(type)) return sql`pg_catalog.convert_to(${reference}::text, 'UTF8')`;
    if (isBytes(stored)) return sql`pg_catalog.convert_from(${reference}, 'UTF8')${cast}`;
    if (stored.kind === "Boolean" && numberKinds.has(type.kind)) return sql`${reference}::int4${cast}`;
    if (!zoned) return sql`${reference}${cast}`;
    // Text without an offset is in UTC, whatever the session's zone.
    return sql`(case when ${reference} ~ ':.*[-+Zz]' then ${reference}${cast}
      else ${reference}::text::timestamp at time zone 'UTC' end)`;
  };
  return through(nativeStorage(viewType, view), convert);
}

/** The storage of a column that the configuration gives another type: values pass by their text. */
function convertedStorage(type: ScalarType, stored: ValueType, native: Native): Storage {
  const own = nativeStorage(stored, native);
  const view = viewAs(type, stored, native);
  const decodeStored = textDecoder(stored, native);
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

  function toText(from: ValueType, value: Value, to: ValueType): string {
    if (from.kind === "Boolean" && numberKinds.has(to.kind)) return value ? "1" : "0";
    if (!isBytes(from)) return formatText(from, value);
    try {
      return utf8.decode(Buffer.from(value as string, "base64"));
    } catch {
      throw new ValueError("Expected bytes that are UTF-8 text.");
    }
  }
  function convert(from: ValueType, value: Value, to: ValueType): Value {
    const text = toText(from, value, to);
    return isBytes(to) ? Buffer.from(text).toString("base64") : parseText(to, text);
  }

  // A String is served as the database's own text, so it can also carry values that the stored type's scalar
  // cannot.
  const isText = type.kind === "String" && !isBytes(stored);
  const decode = (cell: unknown): Value =>
    isText ? String(cell) : convert(stored, decodeStored(String(cell)), type);
  const takesText = isText && (stored.kind === "List" || stored.kind === "Enum" || stored.kind === "Float");
  return {
    ...view,
    select: (reference) => (isText ? view.select(reference) : { expression: reference, decode }),
    encode(value) {
      if (!takesText) return own.encode(convert(type, value, stored));
      if (stored.kind === "List") checkLiteral({ type: stored, native }, value as string);
      return view.encode(value);
    },
    bind: (cell) => own.bind(cell),
    equalsCell: own.equalsCell,
    isNull: own.isNull,
    aggregate(reference, aggregate) {
      const selected = view.aggregate(reference, aggregate);
      if (!isInteger(type) || aggregate === "avg") return selected;
      const result = aggregate === "sum" ? ({ kind: "Numeric" } as const) : type;
      return { expression: selected.expression, decode: (cell) => parseText(result, String(cell)) };
    },
  };
}

export function columnStorage(column: Column): Storage {
  const { type, info } = column;
  const native = nativeOf(column);
  const stored: ValueType =
    native.builtin === "oid" && isBytes(info.type) && !native.largeObject ? { kind: "BigInt" } : info.type;
  // Only `type` knows the names of an enum's values, and only `stored` is sure to have the bounds.
  if (type.kind === "Enum" || type.kind === "List") return nativeStorage(type, native);
  if (type.kind === stored.kind || (isBytes(type) && isBytes(stored))) return nativeStorage(stored, native);
  return convertedStorage(type, stored, native);
}
