import type { Config, Rule } from "../config/config.js";
import { configurationError } from "../config/configuration-error.js";
import { suggest } from "../errors/suggest.js";
import type { ModelDraft } from "./draft-model.js";
import type { RelationDraft } from "./name-relations.js";
import type { NameScope } from "./naming/name-scope.js";

/** A name on which the configuration relies, and where. */
type NameUse = readonly [scope: NameScope, name: string, path: readonly string[]];

type Relations = ReadonlyMap<ModelDraft, readonly RelationDraft[]>;

function* filterUses(
  model: ModelDraft,
  filter: unknown,
  path: string[],
  relations: Relations,
): Generator<NameUse> {
  if (typeof filter !== "object" || filter === null) return;
  for (const [name, operand] of Object.entries(filter)) {
    if (Array.isArray(filter) || name === "and" || name === "or" || name === "not") {
      yield* filterUses(model, operand, path, relations);
      continue;
    }
    yield [model.scope, name, path];
    const relation = relations.get(model)?.find((candidate) => candidate.name === name);
    if (!relation) continue;
    // Under a to-many relation, the filters stand inside some, every and none.
    const inner: unknown = relation.kind === "children" ? Object.values(Object(operand) as object) : operand;
    yield* filterUses(relation.far.model, inner, path, relations);
  }
}

function* ruleUses(model: ModelDraft, rule: Rule, path: string[], relations: Relations): Generator<NameUse> {
  for (const name of rule.columns ?? []) yield [model.scope, name, [...path, "columns"]];
  for (const name of Object.keys(rule.preset ?? {})) yield [model.scope, name, [...path, "preset"]];
  yield* filterUses(model, rule.where, [...path, "where"], relations);
}

function* roleUses(config: Config, types: NameScope, relations: Relations): Generator<NameUse> {
  const models = new Map<string, ModelDraft>();
  for (const model of relations.keys()) {
    models.set(model.name, model);
    if (model.served.kind === "query") models.set(model.served.table.name, model);
  }
  for (const [role, subjects] of Object.entries(config.roles ?? {})) {
    for (const [name, grants] of Object.entries(subjects === "*" ? {} : subjects)) {
      const path = ["roles", role, name];
      const model = models.get(name);
      yield [types, name, path];
      if (!model || grants === "*") continue;
      for (const [operation, rule] of Object.entries(grants)) {
        if (typeof rule === "object") yield* ruleUses(model, rule, [...path, operation], relations);
      }
    }
  }
}

function* settingsUses(
  model: ModelDraft,
  own: readonly RelationDraft[],
  types: NameScope,
): Generator<NameUse> {
  const { settings, scope, path } = model;
  for (const name of Object.keys(settings.columns ?? {})) yield [scope, name, [...path, "columns"]];
  for (const name of settings.key ?? []) yield [scope, name, [...path, "key"]];
  for (const { near, far } of own) {
    if (!near.fixed) continue;
    yield [types, far.model.name, near.fixed.path];
    for (const end of [near, far]) {
      for (const { name } of end.columns) yield [end.model.scope, name, near.fixed.path];
    }
  }
}

/** Every model and field name in `models`, `queries` and `roles`. */
export function* configuredNames(config: Config, types: NameScope, relations: Relations): Generator<NameUse> {
  for (const name of Object.keys(config.models ?? {})) yield [types, name, ["models", name]];
  for (const [model, own] of relations) yield* settingsUses(model, own, types);
  yield* roleUses(config, types, relations);
}

export function refuseUnknownModels(config: Config, models: readonly ModelDraft[]): void {
  for (const name of Object.keys(config.models ?? {})) {
    const model = models.find((candidate) => candidate.name === name);
    if (model?.served.kind === "query") {
      throw configurationError(["models", name], `configure this under queries.${model.served.table.name}.`);
    }
    if (model) continue;
    const byTable = models.filter(({ served }) => served.keys.includes(name));
    const known = (byTable.length > 0 ? byTable : models).map((candidate) => candidate.name);
    throw configurationError(["models", name], `no model has the type "${name}".${suggest(name, known)}`);
  }
}
