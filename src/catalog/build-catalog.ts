import type { Config } from "../config/config.js";
import { buildModel, columnsOf, type UnlinkedModel } from "./build-model.js";
import { buildParameterizedSql, buildStatements } from "./build-named-sql.js";
import { configuredNames, refuseUnknownModels } from "./configured-names.js";
import { draftModel, type ModelDraft } from "./draft-model.js";
import { pairColumns } from "./key-equality.js";
import type { ColumnInfo } from "./table-info.js";
import { findLinks, yieldsNames, type LinkEnd } from "./find-links.js";
import { inferredTypes, keepInferredTypes } from "./inferred-types.js";
import type { Catalog, ParameterizedSql } from "./model.js";
import { Enums } from "./name-enums.js";
import { modelNames, mutationSlot, typeClaim } from "./name-model.js";
import { nameCreateInputs, nameRelations, type RelationDraft } from "./name-relations.js";
import { nameRootFields } from "./name-root-fields.js";
import { NameBook } from "./naming/name-book.js";
import type { NameScope } from "./naming/name-scope.js";
import { reservedTypeNames } from "./reserved-names.js";
import { selectTables, type TableInput } from "./select-tables.js";

export interface CatalogInput extends TableInput {
  /** On a reload, the catalog being served. Its objects keep their names and their inferred types. */
  readonly previous?: Catalog;
  /** The types that `extend` adds, and its fields as `Type.name`. Root fields also stand by their bare names. */
  readonly extendNames?: readonly string[];
}

function queryOf({ served }: ModelDraft, config: Config, types: NameScope): ParameterizedSql | undefined {
  const settings = served.kind === "query" ? config.queries?.[served.table.name] : undefined;
  return settings && buildParameterizedSql("query", served.table.name, settings, types);
}

function addRelations(
  models: ReadonlyMap<string, UnlinkedModel>,
  relations: readonly RelationDraft[],
  types: NameScope,
): void {
  const infosOf = ({ columns }: LinkEnd): ColumnInfo[] => columns.map(({ info }) => info);
  for (const { name, kind, near, far, link, createInput } of relations) {
    const model = models.get(near.model.name);
    const target = models.get(far.model.name);
    if (!model || !target) throw new TypeError(`The relation ${name} joins a model that was not built`);
    model.relations.set(name, {
      name,
      kind,
      target,
      pairs: pairColumns(link.to.model.served.table, infosOf(link.to), infosOf(link.from), link.foreignKey),
      finds: far === link.to ? "parent" : "child",
      foreignKey: link.foreignKey,
      createInputName: createInput && types.nameOf(createInput),
      columns: columnsOf(model, near.columns),
      targetColumns: columnsOf(target, far.columns),
    });
  }
}

function configuredFieldNames({ config, extendNames = [] }: CatalogInput): Set<string> {
  const statements = Object.keys(config.statements ?? {});
  return new Set([
    ...statements,
    ...statements.map(mutationSlot),
    ...Object.keys(config.queries ?? {}),
    ...extendNames,
  ]);
}

/** Names what a provider found and applies the configuration to it. Pure. */
export function buildCatalog(input: CatalogInput): Catalog {
  const { config, previous } = input;
  const notices: string[] = [];
  const selected = selectTables(input, notices);
  const tables = previous ? keepInferredTypes(selected, previous) : selected;

  const readable = tables.filter(({ table }) => !table.insertOnly);
  const insertOnly = tables.filter(({ table }) => table.insertOnly);

  const book = new NameBook(config.names, previous?.ledger);
  const types = book.openScope("types", reservedTypeNames);
  const enums = new Enums(types, book);
  const claimed = readable.map((table) => ({ table, claim: typeClaim(table) }));
  const claims = claimed.map(({ claim }) => claim);
  types.assign(
    claims.filter(({ kind }) => kind !== "query"),
    enums.claimsOf(readable),
    claims.filter(({ kind }) => kind === "query"),
  );
  const drafts = claimed.map(({ table, claim }) =>
    draftModel(table, modelNames(table, claim, types.nameOf(claim)), config, book),
  );
  const avoids = configuredFieldNames(input);
  const links = findLinks(drafts, notices);
  const relations = nameRelations(
    drafts,
    links.filter((link) => !yieldsNames(link)),
  );
  nameCreateInputs(relations, types);
  const lateRelations = nameRelations(drafts, links.filter(yieldsNames), avoids);
  for (const [draft, late] of lateRelations) relations.get(draft)?.push(...late);

  const readOnly = config.readOnly ?? false;
  const models = new Map<string, UnlinkedModel>();
  for (const [draft, rootFields] of nameRootFields(drafts, book)) {
    const own = relations.get(draft) ?? [];
    const query = queryOf(draft, config, types);
    models.set(draft.name, buildModel(draft, { rootFields, relations: own, query, enums, readOnly }));
  }
  const statements = buildStatements(config, types);

  // A table that cannot be read takes no name that anything else has. It has no relations and no root fields.
  const lateClaims = insertOnly.map((table) => ({ table, claim: { ...typeClaim(table), avoids } }));
  types.assign(
    lateClaims.map(({ claim }) => claim),
    enums.claimsOf(insertOnly, avoids),
  );
  for (const { table, claim } of lateClaims) {
    const draft = draftModel(table, modelNames(table, claim, types.nameOf(claim)), config, book);
    const rootFields = { connectionName: draft.plural, lookups: [] };
    models.set(draft.name, buildModel({ ...draft, key: [] }, { rootFields, relations: [], enums, readOnly }));
    drafts.push(draft);
  }
  nameCreateInputs(lateRelations, types);
  for (const own of relations.values()) addRelations(models, own, types);

  book.refuseUnknownKeys();
  refuseUnknownModels(config, drafts);
  const warnings = Array.from(configuredNames(config, types, relations), (use) => book.checkUse(...use));
  const inferred = inferredTypes(drafts, config);
  const all = [...notices, ...book.notices(), ...warnings, inferred.notice];
  return {
    models,
    statements,
    notices: [...new Set(all.filter((notice) => notice !== undefined))],
    pins: { names: book.pins(), ...inferred.pins },
    ledger: book.ledger(),
  };
}
