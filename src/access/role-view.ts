import type { Catalog, Column, Model, NamedStatement, Relation } from "../catalog/model.js";
import type { Grants, RoleConfig, Rule, RuleFilter } from "../config/config.js";

export const operations = ["read", "create", "update", "delete"] as const;

export type Operation = (typeof operations)[number];

/** What one role may do to one model by one operation. */
export interface Permission {
  /** What a client may read, or give. Preset and read-only columns cannot be given. */
  readonly columns: ReadonlyMap<string, Column>;
  readonly where?: RuleFilter;
  readonly preset: ReadonlyMap<Column, unknown>;
}

/** The catalog as one role sees it. What is absent here is absent from the role's schema. */
export interface RoleView {
  readonly role: string | undefined;
  readonly unrestricted: boolean;
  /** The models on which the role may do anything at all, by type name. */
  readonly models: ReadonlyMap<string, ModelView>;
  readonly statements: readonly NamedStatement[];
  /** Whether the role is given an `extend` field, named `field` at the root and `Type.field` elsewhere. */
  grantsField(name: string): boolean;
}

export interface ModelView extends Readonly<Partial<Record<Operation, Permission>>> {
  readonly model: Model;
  /** Node ids and keyset cursors hold the key, so a role that may not read it gets neither. */
  readonly showsKey: boolean;
  /** A relation shows the values that link it, so it needs those columns readable on both sides. */
  readonly relations: ReadonlyMap<string, Relation>;
}

const everything: Grants = { read: true, create: true, update: true, delete: true, execute: true };

export function buildRoleView(catalog: Catalog, role: string | undefined, config: RoleConfig): RoleView {
  const grantsOf = (name: string): Grants => {
    const grants = config === "*" ? config : Object.hasOwn(config, name) ? config[name] : undefined;
    return grants === "*" ? everything : (grants ?? {});
  };
  const models = new Map<string, ModelView & { relations: Map<string, Relation> }>();
  for (const model of catalog.models.values()) {
    const grants = grantsOf(grantName(model));
    const permissions: Partial<Record<Operation, Permission>> = {};
    for (const operation of operations) {
      const grant = grants[operation];
      if (grant && (operation === "read" ? !model.table.insertOnly : model.allows[operation])) {
        permissions[operation] = permissionOf(model, operation, grant === true ? {} : grant);
      }
    }
    if (Object.keys(permissions).length === 0) continue;
    const showsKey = model.key.length > 0 && mayRead(permissions, model.key);
    models.set(model.name, { model, ...permissions, showsKey, relations: new Map() });
  }
  for (const view of models.values()) {
    for (const relation of view.model.relations.values()) {
      const target = relation.target.query ? undefined : models.get(relation.target.name);
      if (mayRead(view, relation.columns) && mayRead(target, relation.targetColumns)) {
        view.relations.set(relation.name, relation);
      }
    }
  }
  return {
    role,
    unrestricted: config === "*",
    models,
    statements: [...catalog.statements.values()].filter(({ name }) => grantsOf(name).execute === true),
    grantsField: (name) => grantsOf(name).read === true || grantsOf(name).execute === true,
  };
}

/** The name under which a role is given a model. A named query has its own, which no new table can take. */
export function grantName(model: Model): string {
  return model.query ? model.connectionName : model.name;
}

export function mayRead(view: Pick<ModelView, "read"> | undefined, columns: readonly Column[]): boolean {
  const readable = view?.read?.columns;
  return readable !== undefined && columns.every((column) => readable.has(column.name));
}

/** Whether the role's type for this model implements `Node`. */
export function isNode(view: ModelView | undefined): view is ModelView {
  return view !== undefined && view.showsKey && view.model.rowName !== undefined;
}

/** Whether the role knows of a field: it may read it, or give it a value. */
export function knowsField(view: ModelView | undefined, name: string): boolean {
  return [view?.read, view?.create, view?.update].some((permission) => permission?.columns.has(name));
}

function permissionOf(model: Model, operation: Operation, rule: Rule): Permission {
  const columns = new Map<string, Column>();
  const preset = new Map<Column, unknown>();
  for (const column of model.columns.values()) {
    if (rule.preset && Object.hasOwn(rule.preset, column.name)) {
      preset.set(column, rule.preset[column.name]);
    } else if (rule.columns?.includes(column.name) ?? true) {
      if (operation === "read" || !column.holder.readOnly) columns.set(column.name, column);
    }
  }
  return { columns, preset, where: rule.where };
}
