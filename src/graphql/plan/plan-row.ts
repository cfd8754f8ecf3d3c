import type { Model } from "../../catalog/model.js";
import { RowSelection } from "../../reads/row-selection.js";
import { Selection, type Row } from "../../reads/selection.js";
import { plainValue } from "../../values/codecs.js";
import type { ObjectPlan } from "./object-plan.js";
import type { Planner, SelectedField } from "./planner.js";

export function newSelection({ backend, view }: Planner, model: Model): Selection {
  return new Selection(model, backend.providerOf(model).dialect, view);
}

/** Plans a field whose value is a row of `selection` itself. */
export function planOwnRow(field: SelectedField, selection: Selection): ObjectPlan {
  const object = planRow(field, new RowSelection(selection));
  selection.overhead += object.overhead;
  return object;
}

export function planRow(field: SelectedField, row: RowSelection): ObjectPlan {
  row.selection.objects.push(row.presence);
  const object = field.select(row, row.model.name);
  if (!object.hasResolvers) return object;
  // Nothing says which columns a user's resolver reads, so it gets all that the role may see.
  const readable = field.planner.view.models.get(row.model.name)?.read?.columns.values() ?? [];
  const record = row.record([...readable].filter(({ type }) => type.kind !== "Blob"));
  const expose = (cells: Row): object =>
    Object.fromEntries(Object.entries(record(cells)).map(([name, value]) => [name, plainValue(value)]));
  return { ...object, expose };
}
