import { sql, trusted, type Sql } from "../../../sql/sql.js";
import type { ValueType } from "../../../values/value-type.js";
import { castTo, type Native } from "./native.js";

/** The types for which every supported version has `min` and `max`. */
const withExtremes =
  /^(int[248]|oid|numeric|money|float[48]|date|time(stamp)?(tz)?|interval|text|varchar|bpchar)$/;

export function total(native: Native, reference: Sql, aggregate: "sum" | "avg"): Sql {
  let number = reference;
  if (native.builtin === "money" || native.builtin === "oid") {
    number = sql`${reference}${castTo(native.builtin === "oid" ? "int8" : "numeric")}`;
  }
  // Widening 0.1 directly would add up 0.10000000149, which is not the value that is served.
  if (native.builtin === "float4") number = sql`${reference}::text::float8`;
  return aggregate === "sum" ? sql`sum(${number})` : sql`avg(${number})::float8`;
}

export function extreme(
  type: ValueType,
  native: Native,
  reference: Sql,
  sortKey: Sql,
  which: "min" | "max",
): Sql {
  const name = trusted(which);
  if (type.kind === "List" || type.kind === "Enum" || !native.ordered) return sql`${name}(${sortKey})`;
  if (withExtremes.test(native.builtin ?? "")) return sql`${name}(${reference})`;
  if (type.kind === "UUID" || type.kind === "Boolean") return sql`${name}(${reference}::text collate "C")`;
  const order = which === "min" ? sql`asc` : sql`desc`;
  return sql`(array_agg(${reference} order by ${sortKey} ${order} nulls last))[1]`;
}
