import type { ColumnTypeName } from "../model-definition.js";

type Kind = "Int" | "BigInt" | "Numeric" | "Float" | "Boolean" | "String" | "DateTime" | "Blob" | "JSON";

function kindOf(value: unknown): Kind {
  if (typeof value === "number")
    return (value | 0) === value ? "Int" : Number.isSafeInteger(value) ? "BigInt" : "Float";
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? "BigInt" : "Numeric";
  if (typeof value === "string") return "String";
  if (typeof value === "boolean") return "Boolean";
  if (value instanceof Date) return "DateTime";
  return value instanceof Uint8Array ? "Blob" : "JSON";
}

const widths: readonly Kind[] = ["Int", "BigInt", "Float", "Numeric"];

function widen(known: Kind | undefined, kind: Kind): Kind {
  if (known === undefined || known === kind) return kind;
  const places = [widths.indexOf(known), widths.indexOf(kind)];
  return (places.includes(-1) ? undefined : widths[Math.max(...places)]) ?? "JSON";
}

/** For each property of any row, the narrowest type that holds all its values. */
export function inferTypes(rows: readonly object[]): Record<string, ColumnTypeName> {
  const kinds = new Map<string, Kind | undefined>();
  for (const row of rows) {
    for (const [name, value] of Object.entries(row)) {
      const known = kinds.get(name);
      kinds.set(name, value === null || value === undefined ? known : widen(known, kindOf(value)));
    }
  }
  return Object.fromEntries(Array.from(kinds, ([name, kind]) => [name, kind ?? "String"]));
}
