import { isNode, knowsField, type ModelView, type Operation, type RoleView } from "../../access/role-view.js";
import type { Relation } from "../../catalog/model.js";
import { Holder } from "../../sets/holder.js";
import type { SourceModel } from "../../sets/source.js";
import { ValueSet } from "../../sets/value-set.js";
import type { Definitions, FieldSpec, FieldSpecs } from "./definitions.js";
import { layoutOf } from "./model-layouts.js";
import { valueSetType } from "./value-set-types.js";

/** `dataModels` and `dataModel`, from which a client builds a grid or a form. */
export function defineDataModelFields(definitions: Definitions): void {
  const { models } = definitions.view;
  const type = dataModelType(definitions);
  definitions.roots.Query.dataModels = {
    type: `[${type}!]!`,
    description: "Describes every model that you may use.",
    resolve: () => [...models.values()],
  };
  definitions.roots.Query.dataModel = {
    type,
    description: "Describes the model with this type name.",
    args: { name: { type: "String!" } },
    resolve: (_parent, { name }: { name: string }) => models.get(name) ?? null,
  };
}

function dataModelType(definitions: Definitions): string {
  const access = definitions.enum(
    "DataModelAccess",
    {},
    {
      RANDOM: "Rows can be read from any offset.",
      CURSOR_FORWARD: "Rows can be paged forward.",
      CURSOR_BACKWARD: "Rows can be paged backward.",
      INSERT: "Rows can be created.",
      UPDATE: "Rows can be updated.",
      DELETE: "Rows can be deleted.",
    },
  );
  const role: RoleView = definitions.view;
  const set = valueSetType(definitions);
  return definitions.object(
    "DataModel",
    { description: "A table, a view, a named query or a source." },
    () => ({
      name: { type: "String!", resolve: ({ model }: ModelView) => model.name },
      title: { type: "String!", resolve: ({ model }: ModelView) => model.title },
      description: { type: "String", resolve: ({ model }: ModelView) => model.description },
      access: {
        type: `[${access}!]!`,
        resolve: (view: ModelView) => [
          ...(view.read
            ? (view.model.table.readAccess ?? ["RANDOM", "CURSOR_FORWARD", "CURSOR_BACKWARD"])
            : []),
          ...(view.create ? ["INSERT"] : []),
          ...(view.update ? ["UPDATE"] : []),
          ...(view.delete ? ["DELETE"] : []),
        ],
      },
      key: {
        type: "[String!]!",
        resolve: (view: ModelView) => (view.showsKey ? view.model.key.map(({ name }) => name) : []),
      },
      row: { type: `${set}!`, resolve: (view: ModelView) => rowSetOf(role, view) },
      params: {
        type: set,
        description: "The parameters of a named query.",
        resolve: ({ model }: ModelView) => model.query?.params,
      },
      ...clientFields(definitions),
    }),
  );
}

/** What a client needs to write its own documents for a model. */
function clientFields(definitions: Definitions): FieldSpecs {
  const text = (description: string, resolve: (view: ModelView) => string | undefined): FieldSpec => ({
    type: "String",
    description,
    resolve,
  });
  const columns = (operation: Operation, description: string): FieldSpec => ({
    type: "[String!]!",
    description,
    resolve: (view: ModelView) => [...(view[operation]?.columns.keys() ?? [])],
  });
  return {
    kind: {
      type: "String!",
      description: "table, view, query or source.",
      resolve: ({ model }: ModelView) => model.kind,
    },
    readable: columns("read", "The fields that you may read."),
    creatable: columns("create", "The fields that you may give a new row."),
    updatable: columns("update", "The fields that you may change."),
    connectionField: text(
      "The query field that lists rows.",
      ({ model, read }) => read && model.connectionName,
    ),
    rowField: text("The query field that finds a row by its key.", (view) =>
      isNode(view) ? view.model.rowName : undefined,
    ),
    changesField: text("The subscription field that reports changes.", ({ model }) =>
      model.changesName in definitions.roots.Subscription ? model.changesName : undefined,
    ),
    paramsType: text("The input type of a named query's `params`.", ({ model: { query } }) =>
      query?.params.holders.length ? query.paramsTypeName : undefined,
    ),
    maxPageSize: {
      type: "Int!",
      description: "The most that `first` and `last` may be.",
      resolve: () => definitions.backend.limits.maxPageSize,
    },
    relations: {
      type: `[${relationType(definitions)}!]!`,
      resolve: (view: ModelView) => [...view.relations.values()],
    },
    layout: text("The configured form, and any grid of its name, as libgda's layout XML.", (view) =>
      layoutOf(view.model, (field) => knowsField(view, field)),
    ),
  };
}

function relationType(definitions: Definitions): string {
  return definitions.object(
    "DataModelRelation",
    { description: "A field that leads to related rows." },
    () => ({
      name: { type: "String!" },
      kind: {
        type: "String!",
        description:
          "parent follows a foreign key, children is its reverse, and child the reverse of a unique one.",
      },
      model: { type: "String!", resolve: ({ target }: Relation) => target.name },
      fields: { type: "[String!]!", resolve: ({ columns }: Relation) => columns.map(({ name }) => name) },
      referenced: {
        type: "[String!]!",
        description: "The other model's fields, paired with `fields`.",
        resolve: ({ targetColumns }: Relation) => targetColumns.map(({ name }) => name),
      },
    }),
  );
}

/** A model's row as one role knows it: its own columns, what it may write, and the sources it may read. */
function rowSetOf(role: RoleView, view: ModelView): ValueSet {
  const { model, create, update } = view;
  const known = model.row.holders.filter(({ id }) => knowsField(view, id));
  const sources = new Map<Holder, SourceModel>();
  for (const { holders, source } of model.row.groups) {
    const readable = source && role.models.get(source.model.name)?.read?.columns;
    if (!readable || !source.referenced.every((name) => readable.has(name))) continue;
    if (!holders.every((holder) => known.includes(holder))) continue;
    const shown = source.model.shown.filter((name) => readable.has(name));
    const visible = { name: source.model.name, shown: shown.length > 0 ? shown : source.referenced };
    for (const holder of holders) sources.set(holder, visible);
  }
  const holders = known.map((holder) => {
    const { id, type, title, description, nullable, databaseDefault, hidden, plugin } = holder;
    const sourceModel = sources.get(holder);
    return new Holder({
      ...{ id, type, title, description, nullable, databaseDefault, hidden, plugin },
      default: holder.default,
      readOnly: !create?.columns.has(id) && !update?.columns.has(id),
      source: sourceModel && holder.source && { model: sourceModel, column: holder.source.column },
    });
  });
  return new ValueSet(holders, { id: model.name, title: model.title, description: model.description });
}
