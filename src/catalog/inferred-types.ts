import type { ColumnConfig, Config, ModelConfig, QueryConfig } from "../config/config.js";
import type { ModelDraft } from "./draft-model.js";
import type { Catalog } from "./model.js";
import { ownerOf, type ServedTable } from "./select-tables.js";
import type { ColumnInfo } from "./table-info.js";

function keepType(column: ColumnInfo, before: ColumnInfo | undefined): ColumnInfo {
  if (!before || !(column.inferred || before.inferred) || column.declaration !== before.declaration)
    return column;
  return { ...column, type: before.type, nullable: before.nullable, inferred: true };
}

/** Gives each column the type that it was served with, where only the data has changed since. */
export function keepInferredTypes(tables: readonly ServedTable[], previous: Catalog): ServedTable[] {
  const models = new Map(
    Array.from(previous.models.values(), (model) => [ownerOf(model.kind, model.table), model]),
  );
  return tables.map((served) => {
    const columns = models.get(served.owner)?.columns.values() ?? [];
    const before = new Map(Array.from(columns, ({ info }) => [info.name, info]));
    return { ...served, columns: served.columns.map((column) => keepType(column, before.get(column.name))) };
  });
}

interface InferredTypes {
  readonly pins: Pick<Config, "models" | "queries">;
  /** A message that lists the inferred types which the configuration has not pinned. */
  readonly notice?: string;
}

/** The most columns that the notice lists. A schema may have thousands. */
const mostNamed = 40;

function noticeOf(loose: readonly string[]): string | undefined {
  if (loose.length === 0) return undefined;
  const more = loose.length > mostNamed ? ` and ${String(loose.length - mostNamed)} more` : "";
  return (
    `These types were inferred from the data, and may differ at the next start: ` +
    `${loose.slice(0, mostNamed).join(", ")}${more}; "rowgate schema --pin" prints the configuration that fixes them.`
  );
}

export function inferredTypes(drafts: readonly ModelDraft[], config: Config): InferredTypes {
  const models: Record<string, ModelConfig> = {};
  const queries: Record<string, QueryConfig> = {};
  const loose: string[] = [];
  for (const { name: modelName, served, columns: candidates } of drafts) {
    const columns: Record<string, ColumnConfig> = {};
    for (const { name, info, settings } of candidates.values()) {
      if (!info.inferred || info.type.kind === "Enum" || info.type.kind === "List") continue;
      const { type = info.type.kind, nullable = info.nullable } = settings;
      columns[name] = { type, nullable };
      if (!settings.type) loose.push(`${modelName}.${name} (${type}${nullable ? "" : "!"})`);
    }
    if (Object.keys(columns).length === 0) continue;
    const query = served.kind === "query" ? config.queries?.[served.table.name] : undefined;
    if (query) queries[served.table.name] = { sql: query.sql, columns };
    else models[modelName] = { columns };
  }
  return { pins: { models, queries }, notice: noticeOf(loose) };
}
