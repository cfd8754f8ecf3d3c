import type { Caller } from "../backend/caller.js";
import type { ModelView } from "../access/role-view.js";
import { findModel } from "../catalog/find-model.js";
import { RowgateError } from "../errors/rowgate-error.js";

/** A model by its type's or its table's name. One that is hidden from the role looks like an absent one. */
export function visibleModel({ view }: Caller, name: string): ModelView {
  const models = [...view.models.values()].map(({ model }) => model);
  const query = models.find((model) => model.query && model.connectionName === name);
  try {
    // Found among the view's own models.
    return view.models.get((query ?? findModel(models, name)).name) as ModelView;
  } catch (error) {
    throw error instanceof RowgateError ? new RowgateError("NOT_FOUND", error.message) : error;
  }
}
