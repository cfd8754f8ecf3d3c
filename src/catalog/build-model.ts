import { ValueSet } from "../sets/value-set.js";
import { buildColumn, rowAddressColumn } from "./build-column.js";
import type { ColumnDraft, ModelDraft } from "./draft-model.js";
import { yieldsNames } from "./find-links.js";
import { holderSources } from "./holder-sources.js";
import type { Column, Model, ParameterizedSql, Relation } from "./model.js";
import type { Enums } from "./name-enums.js";
import type { RelationDraft } from "./name-relations.js";
import type { RootFields } from "./name-root-fields.js";

interface ModelParts {
  readonly rootFields: RootFields;
  readonly relations: readonly RelationDraft[];
  readonly query?: ParameterizedSql;
  readonly enums: Enums;
  readonly readOnly: boolean;
}

/** Relations may form a circle, so they are added once every model exists. */
export type UnlinkedModel = Model & { readonly relations: Map<string, Relation> };

export function columnsOf(model: Pick<Model, "columns">, drafts: readonly ColumnDraft[]): Column[] {
  return drafts.map(({ name }) => model.columns.get(name)).filter((column) => column !== undefined);
}

function buildColumns(draft: ModelDraft, { relations, enums }: ModelParts): Map<string, Column> {
  const { primaryKey, uniqueKeys, foreignKeys } = draft.served.table;
  const referring = foreignKeys.filter(({ onPartitions }) => !onPartitions).map(({ columns }) => columns);
  const related = relations.filter(({ link }) => !yieldsNames(link)).map(({ near }) => near.columns);
  const compared = new Set(primaryKey.concat(...uniqueKeys, ...referring));
  for (const { info } of draft.key.concat(...related)) compared.add(info.name);
  const sources = holderSources(relations);
  const columns = new Map<string, Column>();
  for (const column of draft.columns.values()) {
    const { type, name } = column.info;
    const context = {
      declared: enums.rename(type),
      compared: compared.has(name),
      source: sources.get(column),
    };
    columns.set(column.name, buildColumn(column, context));
  }
  return columns;
}

function tieBreakersOf(
  { served: { table }, columns }: ModelDraft,
  key: readonly Column[],
): readonly Column[] {
  const total =
    key.length > 0 && key.every(({ nullable, info }) => !nullable && !info.nullable && !info.lacksCollation);
  // A row address may be a lone integer key under another name, and would then put an excluded one in cursors.
  const revealsKey = table.columns.some(
    ({ name, type }) =>
      !columns.has(name) &&
      table.primaryKey.length === 1 &&
      table.primaryKey[0] === name &&
      (type.kind === "Int" || type.kind === "BigInt"),
  );
  return total || revealsKey || !table.rowAddress ? key : [...key, rowAddressColumn(table.rowAddress)];
}

function allowsOf({ served: { table }, columns, key }: ModelDraft, readOnly: boolean): Model["allows"] {
  if (readOnly || table.kind === "view") return { create: false, update: false, delete: false };
  const lacksRequired = table.columns.some(
    (column) => !columns.has(column.name) && !column.nullable && !column.default && !column.generated,
  );
  return {
    create: table.allows.create && !lacksRequired,
    update: table.allows.update && key.length > 0,
    delete: table.allows.delete && key.length > 0,
  };
}

export function buildModel(draft: ModelDraft, parts: ModelParts): UnlinkedModel {
  const { name, changesName, settings } = draft;
  const { kind, table } = draft.served;
  const { connectionName, rowName, lookups } = parts.rootFields;
  const title = settings.title ?? draft.title;
  const description = settings.description ?? table.comment;
  const columns = buildColumns(draft, parts);
  const key = columnsOf({ columns }, draft.key);
  const holders = [...columns.values()].map(({ holder }) => holder);
  return {
    name,
    title,
    description,
    kind,
    table,
    connectionName,
    rowName,
    changesName,
    columns,
    key,
    tieBreakers: tieBreakersOf(draft, key),
    subtableAddress: key.length > 0 ? (table.subtableAddress ?? []).map(rowAddressColumn) : [],
    uniqueKeys: lookups.map((lookup) => ({
      fieldName: lookup.fieldName,
      columns: columnsOf({ columns }, lookup.columns),
    })),
    relations: new Map<string, Relation>(),
    allows: allowsOf(draft, parts.readOnly),
    row: new ValueSet(holders, { id: name, title, description }),
    // A query's hooks check its parameters, and not its rows.
    validateSet: kind === "query" ? [] : [settings.validateSet ?? []].flat(),
    query: parts.query,
    layout: settings.layout,
  };
}
