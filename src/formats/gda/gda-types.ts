import type { ScalarType, ValueType } from "../../values/value-type.js";

/** Each of libgda's names under the narrowest type that holds all its values. The first name is the one written. */
const names: readonly (readonly [ScalarType, ...string[]])[] = [
  [{ kind: "Int" }, "int", "gint", "gchar", "char", "guchar", "uchar", "GdaUShort", "gushort", "ushort"],
  [{ kind: "Int", bits: 16 }, "GdaShort", "gshort", "short"],
  [{ kind: "BigInt" }, "gint64", "int64", "glong", "guint", "uint"],
  [{ kind: "Numeric" }, "GdaNumeric"],
  [{ kind: "Numeric", precision: 20, scale: 0 }, "guint64", "uint64", "gulong"],
  // libgda writes a gfloat with six decimals, which is seldom the spelling that single precision reads back.
  [{ kind: "Float" }, "gdouble", "gfloat"],
  [{ kind: "Boolean" }, "boolean", "gboolean"],
  [{ kind: "Date" }, "date", "GDate"],
  [{ kind: "Time" }, "time", "GdaTime"],
  [{ kind: "DateTime" }, "timestamp", "GdaTimestamp", "GDateTime"],
  [{ kind: "Binary" }, "binary", "GdaBinary"],
  [{ kind: "Blob" }, "blob", "GdaBlob"],
  [{ kind: "Point" }, "GdaGeometricPoint"],
];

const typesByName = new Map(
  names.flatMap(([type, ...aliases]) => aliases.map((alias) => [alias.toLowerCase(), type] as const)),
);

/** Any other name, such as `gchararray`, `text` or `null`, is a String, which keeps the text as it is. */
export function typeOfGdaName(gdatype: string): ScalarType {
  return typesByName.get(gdatype.toLowerCase()) ?? { kind: "String" };
}

/** A type that libgda lacks travels as its text. */
export function gdaNameOf(type: ValueType): string {
  if (type.kind === "Int" && type.bits === 16) return "GdaShort";
  return names.find(([{ kind }]) => kind === type.kind)?.[1] ?? "string";
}

/** Whether libgda's name for the type describes it completely. */
export function isPlainGdaType(type: ValueType): boolean {
  const named = typeOfGdaName(gdaNameOf(type));
  return Object.entries(type).every(([key, value]) => value === Reflect.get(named, key));
}
