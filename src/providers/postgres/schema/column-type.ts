import { identifier } from "../../../sql/sql.js";
import type { EnumType, ScalarType, ValueType } from "../../../values/value-type.js";
import type { Native, Part, Parts } from "../values/native.js";
import type { TypeCatalog, TypeRow } from "./type-catalog.js";

const plainTypes = new Map<string | undefined, ScalarType>([
  ["int2", { kind: "Int", bits: 16 }],
  ["int4", { kind: "Int" }],
  ["int8", { kind: "BigInt" }],
  ["oid", { kind: "BigInt" }],
  ["float4", { kind: "Float", bits: 32 }],
  ["float8", { kind: "Float" }],
  ["bool", { kind: "Boolean" }],
  ["date", { kind: "Date" }],
  ["bytea", { kind: "Blob" }],
  ["point", { kind: "Point" }],
  ["uuid", { kind: "UUID" }],
  ["json", { kind: "JSON" }],
  ["jsonb", { kind: "JSON" }],
]);

/** The modifiers of text and numeric types count a four-byte header. */
const header = 4;
const microseconds = 6;

function scalarType(builtin: string | undefined, modifier: number, moneyScale: number): ScalarType {
  const fraction = modifier < 0 ? microseconds : Math.min(modifier & 0xffff, microseconds);
  switch (builtin) {
    case "varchar":
    case "bpchar":
      return modifier < 0 ? { kind: "String" } : { kind: "String", maxLength: modifier - header };
    case "numeric": {
      if (modifier < 0) return { kind: "Numeric" };
      // The scale is the low eleven bits, with a sign.
      return {
        kind: "Numeric",
        precision: (modifier - header) >> 16,
        scale: ((modifier - header) << 21) >> 21,
      };
    }
    case "money":
      return { kind: "Numeric", scale: moneyScale };
    case "time":
    case "timetz":
      return { kind: "Time", scale: fraction, zoned: builtin === "timetz" };
    case "timestamp":
    case "timestamptz":
      return { kind: "DateTime", scale: fraction, zoned: builtin === "timestamptz" };
    case "interval":
      return { kind: "Duration", scale: fraction };
    default:
      return plainTypes.get(builtin) ?? { kind: "String" };
  }
}

/** The high half of an interval's modifier has a bit for each field that it keeps. */
function intervalUnit(modifier: number): Native["intervalUnit"] {
  const keeps = (bit: number): boolean => ((modifier >> 16) & (1 << bit)) !== 0;
  if (keeps(12)) return undefined;
  if (keeps(11)) return "minute";
  if (keeps(10)) return "hour";
  if (keeps(3)) return "day";
  return keeps(1) ? "month" : "year";
}

function enumType(
  { schema, name, comment }: TypeRow,
  labels: readonly string[],
  firstSchema: string,
): EnumType {
  return {
    kind: "Enum",
    name: schema === firstSchema ? name : `${schema}.${name}`,
    description: comment ?? undefined,
    values: labels.map((label) => ({ name: label, label })),
  };
}

export function quotedName({ schema, name }: Pick<TypeRow, "schema" | "name">): string {
  return identifier(schema, name).text;
}

export interface ColumnTraits {
  /** An oid in a key, or in a hook's result, is not taken for a large object. */
  readonly oidIsNumber?: boolean;
  /** "loose" is nondeterministic or unknown, and "ascii" folds only ASCII. Left out, the database's default. */
  readonly collation?: "loose" | "ascii" | "full" | null;
}

function operatorsOf({ operators }: TypeRow): Native["operators"] {
  if (!operators) return undefined;
  const plain = ["<", "<=", "=", ">=", ">"];
  return Object.fromEntries(plain.map((name, index) => [name, operators[index] ?? name]));
}

function partsOf(
  types: TypeCatalog,
  { oid, fields, bound, isMultirange, item }: TypeRow,
  itemModifier: number,
): Parts | undefined {
  const part = (type: string, modifier = -1): Part =>
    columnType(types, type, modifier, { oidIsNumber: true });
  if (fields)
    return {
      kind: "composite",
      fields: fields.map(({ name, type, modifier }) => ({ name, ...part(type, modifier) })),
    };
  if (bound !== null) return { kind: isMultirange ? "multirange" : "range", item: part(bound) };
  return item === null ? undefined : { kind: "array", item: part(oid, itemModifier) };
}

export function columnType(
  types: TypeCatalog,
  oid: string,
  declaredModifier: number,
  { oidIsNumber, collation }: ColumnTraits,
): { readonly type: ValueType; readonly native: Native } {
  const outer = types.lineage(oid);
  const inner = outer.base.item === null ? undefined : types.lineage(outer.base.item);
  const domains = [...outer.domains, ...(inner?.domains ?? [])];
  const modifier =
    [declaredModifier, ...domains.map((domain) => domain.modifier)].find((one) => one >= 0) ?? -1;
  // The items of an array of a domain over an array are served as text.
  const { base } = inner ?? outer;
  const builtin = base.schema === "pg_catalog" ? base.name : undefined;
  const { moneyScale, folds, foldCollation } = types.locale;
  const item = base.labels
    ? enumType(base, base.labels, types.firstSchema)
    : scalarType(builtin, modifier, moneyScale);
  const largeObject = builtin === "oid" && !inner && !oidIsNumber;
  const native: Native = {
    type: quotedName(outer.base),
    base: quotedName(base),
    builtin,
    ordered: base.ordered,
    operators: inner ? undefined : operatorsOf(base),
    isComposite: !inner && base.fields !== null,
    parts: partsOf(types, base, modifier),
    castToCompare: inner ? inner.domains.length > 0 : domains.length > 0 && item.kind === "Enum",
    delimiter: base.delimiter,
    largeObject,
    intervalUnit: builtin === "interval" ? intervalUnit(modifier) : undefined,
    looseCollation: collation === "loose",
    foldCollation: (collation ? collation === "full" : folds) ? undefined : (foldCollation ?? undefined),
  };
  if (inner)
    return { type: { kind: "List", item: item.kind === "Blob" ? { kind: "Binary" } : item }, native };
  return { type: largeObject ? { kind: "Blob" } : item, native };
}
