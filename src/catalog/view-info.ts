import type { ColumnInfo, TableInfo } from "./table-info.js";

/** Describes a read-only source of rows with no keys or indexes, such as a view or a named query. */
export function viewInfo(name: string, columns: readonly ColumnInfo[]): TableInfo {
  return {
    name,
    kind: "view",
    columns,
    primaryKey: [],
    uniqueKeys: [],
    foreignKeys: [],
    indexes: [],
    triggeredBy: [],
    allows: { create: false, update: false, delete: false },
  };
}
