import { Holder } from "../sets/holder.js";
import type { SourceModel } from "../sets/source.js";
import { ValueSet } from "../sets/value-set.js";
import { knowsField, type ModelView, type RoleView } from "./role-view.js";

/** A model's row as one role knows it: its own columns, what it may write, and the sources it may read. */
export function rowSetOf(role: RoleView, view: ModelView): ValueSet {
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
