import type { ColumnInfo, TableInfo } from "../../../catalog/table-info.js";

/** A column that refers to a key of 64 bits must carry any of its values, whatever it holds so far. */
export function widenReferences(tables: readonly TableInfo[]): readonly TableInfo[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  const isWide = (table: TableInfo | undefined, name: string | undefined, seen: Set<ColumnInfo>): boolean => {
    const column = table?.columns.find((other) => other.name === name);
    if (!table || !column || seen.has(column)) return false;
    seen.add(column);
    return (
      column.type.kind === "BigInt" ||
      table.foreignKeys.some(({ columns, target, targetColumns }) =>
        isWide(byName.get(target.name), targetColumns[columns.indexOf(column.name)], seen),
      )
    );
  };
  return tables.map((table) => ({
    ...table,
    columns: table.columns.map((column): ColumnInfo => {
      if (column.type.kind !== "Int" || !isWide(table, column.name, new Set())) return column;
      const value = column.default?.value;
      const fallback = typeof value === "number" ? { value: String(value) } : column.default;
      return { ...column, type: { kind: "BigInt" }, default: fallback, inferred: true };
    }),
  }));
}
