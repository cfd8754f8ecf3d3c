import { scalarNames, type ScalarName } from "../values/value-type.js";

const libgdaNames: Partial<Record<ScalarName, string>> = {
  Int: "int gint short gshort GdaShort ushort gushort GdaUShort char gchar uchar guchar integer",
  BigInt: "int64 gint64 uint guint glong",
  // An unsigned 64-bit number does not fit the engines' integers.
  Numeric: "GdaNumeric uint64 guint64 gulong decimal",
  Float: "gfloat gdouble double real",
  Boolean: "gboolean bool",
  Date: "GDate",
  Time: "GdaTime",
  DateTime: "timestamp GdaTimestamp GDateTime",
  // A parameter is a value, and never a handle on a cell.
  Binary: "GdaBinary blob GdaBlob",
  Point: "GdaGeometricPoint",
  Duration: "interval",
  String: "gchararray text GdaText",
};

/** The types that a parameter of named SQL may have, by their names in lower case. */
export const parameterTypes: ReadonlyMap<string, ScalarName> = new Map(
  scalarNames
    .filter((kind) => kind !== "Blob")
    .flatMap((kind) =>
      [kind, ...(libgdaNames[kind]?.split(" ") ?? [])].map((name) => [name.toLowerCase(), kind] as const),
    ),
);
