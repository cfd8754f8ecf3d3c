import { runInNewContext } from "node:vm";
import { buildCatalog, type CatalogInput } from "../../src/catalog/build-catalog.js";
import { findModel } from "../../src/catalog/find-model.js";
import type { Catalog } from "../../src/catalog/model.js";
import type { ColumnInfo, ForeignKeyInfo, TableInfo } from "../../src/catalog/table-info.js";
import type { Config } from "../../src/config/config.js";
import type { ScalarName, ValueType } from "../../src/values/value-type.js";

export function column(name: string, type: ScalarName | ValueType = "Int", more: Partial<ColumnInfo> = {}) {
  const valueType = typeof type === "string" ? { kind: type } : type;
  return { name, type: valueType, nullable: false, generated: false, native: null, ...more };
}

export function enumType(name: string, labels: string[]) {
  return { kind: "Enum", name, values: labels.map((label) => ({ name: label, label })) } as const;
}

/** `columns` refer to `target`'s `targetColumns`. */
export function foreignKey(
  columns: string | string[],
  target: string,
  targetColumns = ["id"],
): ForeignKeyInfo {
  return {
    columns: [columns].flat(),
    target: { name: target },
    targetColumns,
    onDelete: "refuse",
    onUpdate: "refuse",
  };
}

/** A table whose first column is its key. A column given by name is an integer. */
export function table(
  name: string,
  columns: (string | ColumnInfo)[] = ["id"],
  more: Partial<TableInfo> = {},
): TableInfo {
  const infos = columns.map((each) => (typeof each === "string" ? column(each) : each));
  return {
    name,
    kind: "table",
    columns: infos,
    primaryKey: infos.slice(0, 1).map((info) => info.name),
    uniqueKeys: [],
    foreignKeys: [],
    indexes: [],
    triggeredBy: [],
    allows: { create: true, update: true, delete: true },
    ...more,
  };
}

/** A table with a key `id`, and a column and a foreign key for each entry of `references`. */
export function child(name: string, references: Record<string, string>, more: Partial<TableInfo> = {}) {
  const foreignKeys = Object.entries(references).map(([from, to]) => foreignKey(from, to));
  return table(name, ["id", ...Object.keys(references)], { foreignKeys, ...more });
}

export function view(name: string, columns: (string | ColumnInfo)[]) {
  return table(name, columns, { kind: "view", primaryKey: [] });
}

export function catalogOf(tables: TableInfo[], config: Config = {}, more: Partial<CatalogInput> = {}) {
  return buildCatalog({ tables, queries: new Map(), config, ...more });
}

export function modelOf(catalog: Catalog, name: string) {
  return findModel(catalog.models.values(), name);
}

export function columnOf(catalog: Catalog, model: string, field: string) {
  const found = modelOf(catalog, model).columns.get(field);
  if (!found) throw new Error(`${model} has no ${field}`);
  return found;
}

export function namesOf(items: Iterable<{ readonly name: string }>) {
  return Array.from(items, ({ name }) => name);
}

/** Type names by table name. */
export function typesOf(catalog: Catalog) {
  return Object.fromEntries(Array.from(catalog.models.values(), (model) => [model.table.name, model.name]));
}

export function relationsOf(catalog: Catalog, model: string) {
  return [...modelOf(catalog, model).relations.keys()];
}

/** The default export of a printed configuration file. */
export function evaluate(source: string) {
  return structuredClone(runInNewContext(source.replace("export default", "config ="))) as Config;
}
