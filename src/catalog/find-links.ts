import { configurationError } from "../config/configuration-error.js";
import { suggest } from "../errors/suggest.js";
import { findField, servedColumns, type ColumnDraft, type ModelDraft } from "./draft-model.js";
import type { Claim } from "./naming/claim.js";
import { ownerOf } from "./select-tables.js";
import type { ForeignKeyInfo } from "./table-info.js";

export interface LinkEnd {
  readonly model: ModelDraft;
  readonly columns: readonly ColumnDraft[];
  /** The name that the configuration gives to the field on this end. */
  fixed?: Claim["fixed"];
}

/** A foreign key or a configured relation. Each end gets a field that leads to the other. */
export interface Link {
  readonly from: LinkEnd;
  readonly to: LinkEnd;
  readonly foreignKey?: ForeignKeyInfo;
}

/** Whether at most one row has given values in the end's columns. */
export function isUnique({ model, columns }: LinkEnd): boolean {
  const { primaryKey, uniqueKeys } = model.served.table;
  const names = columns.map(({ info }) => info.name);
  const covers = (key: readonly string[]) => key.length > 0 && key.every((name) => names.includes(name));
  return covers(primaryKey) || covers(model.key.map(({ info }) => info.name)) || uniqueKeys.some(covers);
}

function identify(from: LinkEnd, to: LinkEnd): string {
  const pairs = from.columns.map((column, index) => `${column.name}=${to.columns[index]?.name ?? ""}`);
  return `${from.model.name} ${to.model.name} ${pairs.sort().join()}`;
}

/** A relation from the foreign keys of partitions takes only names that nothing else has, and changes no type. */
export function yieldsNames({ foreignKey }: Link): boolean {
  return foreignKey?.onPartitions !== undefined;
}

function foreignKeyLinks(
  models: readonly ModelDraft[],
  notices: string[],
  onPartitions?: "all",
): Map<string, Link> {
  const byOwner = new Map(models.map((model) => [model.served.owner, model]));
  const links = new Map<string, Link>();
  for (const model of models) {
    for (const foreignKey of model.served.table.foreignKeys) {
      if (foreignKey.onPartitions !== onPartitions) continue;
      // Built from the model's own kind, so that a source never reaches a table.
      const target = byOwner.get(ownerOf(model.served.kind, foreignKey.target));
      const columns = servedColumns(model, foreignKey.columns);
      const targetColumns = target && servedColumns(target, foreignKey.targetColumns);
      if (!columns || columns.length !== targetColumns?.length || !target) continue;
      const link = { from: { model, columns }, to: { model: target, columns: targetColumns }, foreignKey };
      if (isUnique(link.to)) {
        links.set(identify(link.from, link.to), link);
      } else {
        notices.push(
          `The foreign key (${foreignKey.columns.join(", ")}) of the ${model.served.owner} gives no relation, ` +
            `because what it refers to in the ${target.served.owner} is not unique.`,
        );
      }
    }
  }
  return links;
}

function configuredEnds(model: ModelDraft, models: readonly ModelDraft[]): (readonly [LinkEnd, LinkEnd])[] {
  return Object.entries(model.settings.relations ?? {}).map(([name, { to, on }]) => {
    const path = [...model.path, "relations", name];
    const targets = models.filter(({ served }) => served.kind !== "query");
    const target = targets.find((candidate) => candidate.name === to);
    if (!target) {
      const known = targets.map((candidate) => candidate.name);
      throw configurationError(
        [...path, "to"],
        `no table or view has the type "${to}".${suggest(to, known)}`,
      );
    }
    if (model.served.kind === "source" || target.served.kind === "source") {
      throw configurationError(path, "a source is not in the database, so no relation can join it.");
    }
    const columns = Object.keys(on).map((field) => findField(model, field, [...path, "on"]));
    const targetColumns = Object.values(on).map((field) => findField(target, field, [...path, "on"]));
    return [
      { model, columns, fixed: { name, path } },
      { model: target, columns: targetColumns },
    ];
  });
}

export function findLinks(models: readonly ModelDraft[], notices: string[]): Link[] {
  const links = foreignKeyLinks(models, notices);
  for (const [near, far] of models.flatMap((model) => configuredEnds(model, models))) {
    // A relation that repeats a foreign key, or another relation's reverse, only names that field.
    const known = links.get(identify(near, far))?.from ?? links.get(identify(far, near))?.to;
    if (known?.fixed) {
      throw configurationError(near.fixed?.path ?? [], `this repeats the relation ${known.fixed.name}.`);
    }
    if (known) {
      known.fixed = near.fixed;
    } else {
      const [from, to] = isUnique(near) && !isUnique(far) ? [far, near] : [near, far];
      links.set(identify(from, to), { from, to });
    }
  }
  for (const [identity, link] of foreignKeyLinks(models, notices, "all")) {
    if (!links.has(identity) && !links.has(identify(link.to, link.from))) links.set(identity, link);
  }
  return [...links.values()];
}
