import type { Config } from "../config/config.js";
import { configurationError } from "../config/configuration-error.js";
import { Exclusions } from "./exclusions.js";
import type { Model } from "./model.js";
import type { ColumnInfo, TableInfo } from "./table-info.js";
import { viewInfo } from "./view-info.js";

/** A table, view, source or named query that will become a model. */
export interface ServedTable {
  readonly kind: Model["kind"];
  readonly table: TableInfo;
  /** Those that are not excluded. */
  readonly columns: readonly ColumnInfo[];
  /** As in `table "public"."album"`. */
  readonly owner: string;
  /** How `names` may spell it. The first holds the schema only if the type name does. */
  readonly keys: readonly [string, ...string[]];
}

export interface TableInput {
  readonly tables: readonly TableInfo[];
  readonly sources?: readonly TableInfo[];
  /** What describing each of `config.queries` gave. */
  readonly queries: ReadonlyMap<string, readonly ColumnInfo[]>;
  readonly config: Config;
}

/**
 * Identifies an object across reloads. A view counts as a "table", so that a migration may replace a table with
 * one.
 */
export function ownerOf(kind: Model["kind"], { schema, name }: Pick<TableInfo, "schema" | "name">): string {
  const prefix = schema === undefined ? "" : `${JSON.stringify(schema)}.`;
  return `${kind === "view" ? "table" : kind} ${prefix}${JSON.stringify(name)}`;
}

function queryTable(name: string, columns: readonly ColumnInfo[]): TableInfo {
  const path = ["queries", name, "sql"];
  if (columns.length === 0) throw configurationError(path, "the query returns no column.");
  const repeated = columns.find((column, index) => columns.findIndex((c) => c.name === column.name) < index);
  if (repeated) {
    throw configurationError(path, `two columns are named "${repeated.name}". Rename one with "as".`);
  }
  return viewInfo(name, columns);
}

function keysOf({ schema, name }: TableInfo, firstSchema: string): ServedTable["keys"] {
  if (schema === undefined) return [name];
  return schema === firstSchema ? [name, `${schema}.${name}`] : [`${schema}.${name}`];
}

export function selectTables(input: TableInput, notices: string[]): ServedTable[] {
  const { tables, sources = [], queries, config } = input;
  const exclusions = new Exclusions(config.exclude);
  const served: ServedTable[] = [];

  function consider(kind: Model["kind"], table: TableInfo): void {
    const columns = table.columns.filter((column) => !exclusions.covers(table, column.name));
    if (kind !== "query" && exclusions.covers(table)) return;
    const owner = ownerOf(kind, table);
    if (columns.length === 0) notices.push(`The ${owner} is skipped, because it has no column to serve.`);
    else served.push({ kind, table, columns, owner, keys: keysOf(table, config.schemas?.[0] ?? "public") });
  }

  for (const table of tables) consider(table.kind, table);
  for (const source of sources) consider("source", source);
  for (const name of Object.keys(config.queries ?? {}))
    consider("query", queryTable(name, queries.get(name) ?? []));
  notices.push(...exclusions.checkUnused());
  return served;
}
