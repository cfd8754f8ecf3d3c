import type { ColumnInfo, TableInfo } from "./table-info.js";

/** Rows of which only the columns are known, and which cannot be written. */
export function viewInfo(name: string, columns: readonly ColumnInfo[]): TableInfo {
  return {
    name,
    kind: "view",
    columns,
    primaryKey: [],
    uniqueKeys: [],
    foreignKeys: [],
    indexes: [],
    hasTriggers: false,
    allows: { create: false, update: false, delete: false },
  };
}
