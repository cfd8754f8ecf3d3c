import type { Column } from "../../../catalog/model.js";
import { trusted, type Sql } from "../../../sql/sql.js";
import { isBytes, type ScalarName, type ScalarType, type ValueType } from "../../../values/value-type.js";
import { standardOperators, type Operators } from "../../dialect.js";

/** How a column is stored. Type names are quoted, and carry no length, so that no cast can cut a value. */
export interface Native {
  /** What a bound cell is cast to: the column's type, or the base type of its domain. */
  readonly type: string;
  /** The type of the value, or of each item of an array, below any domain. */
  readonly base: string;
  /** The plain name of `base`, if it is one of PostgreSQL's own. */
  readonly builtin?: string;
  /** Whether `base` has `=` and `<`. */
  readonly ordered: boolean;
  /** Set if those are not the plain operators, or are off the search path. Not for an array, whose own are built in. */
  readonly operators?: Readonly<Partial<Record<keyof Operators, string>>>;
  /** Whether the column itself is of a composite type. */
  readonly isComposite?: boolean;
  /** For a `base` whose text holds other values: a composite type, a range, or an array within an array. */
  readonly parts?: Parts;
  /** Whether operators apply only after a cast to `base`: to a domain over an enum, or an array of domains. */
  readonly castToCompare?: boolean;
  /** What separates the items in an array of `base`. */
  readonly delimiter?: string;
  readonly largeObject?: boolean;
  /** The smallest unit that an interval keeps, if it is larger than a second. */
  readonly intervalUnit?: "year" | "month" | "day" | "hour" | "minute";
  /** Set if `like` cannot be trusted under the column's collation. */
  readonly looseCollation?: boolean;
  /** A collation that folds case beyond ASCII, if the column's own does not. */
  readonly foldCollation?: string;
  /** The oid of the sequence that gives the default. */
  readonly sequence?: string;
}

export interface Part {
  readonly type: ValueType;
  readonly native: Native;
}

export type Parts =
  | { readonly kind: "composite"; readonly fields: readonly (Part & { readonly name: string })[] }
  | { readonly kind: "range" | "multirange" | "array"; readonly item: Part };

export function operatorsOf({ operators }: Native): Operators {
  const named = Object.entries(operators ?? {}).map(([plain, own]) => [plain, trusted(own)] as const);
  return named.length === 0 ? standardOperators : { ...standardOperators, ...Object.fromEntries(named) };
}

export function nativeOf(column: Column): Native {
  const native = column.info.native as Native;
  // An oid that is configured as anything but bytes is just a number.
  return native.largeObject && !isBytes(column.type) ? { ...native, largeObject: false } : native;
}

export function castTo(type: string): Sql {
  return trusted(`::${type}`);
}

const widestTypes: Readonly<Record<ScalarName, string>> = {
  Int: "int4",
  BigInt: "int8",
  Numeric: "numeric",
  Float: "float8",
  Boolean: "bool",
  Date: "date",
  Time: "time",
  DateTime: "timestamp",
  Binary: "bytea",
  Blob: "bytea",
  Point: "point",
  UUID: "uuid",
  Duration: "interval",
  JSON: "json",
  String: "text",
};

/** The widest PostgreSQL type for a scalar, which holds any of its values. */
export function nativeFor({ kind, zoned }: ScalarType): Native {
  const builtin = widestTypes[kind] + (zoned ? "tz" : "");
  const type = `pg_catalog."${builtin}"`;
  return { type, base: type, builtin, ordered: kind !== "Point" && kind !== "JSON" };
}

/** The cast that turns an encoded cell into the column's type. Money is spelt by locale, so it goes by numeric. */
export function encodedCast(native: Native): Sql {
  if (native.builtin !== "money") return castTo(native.type);
  return castTo(`numeric${native.type === native.base ? "" : "[]"}::${native.type}`);
}
