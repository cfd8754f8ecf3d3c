import type { Backend } from "../backend/backend.js";
import type { Locator, Model } from "../catalog/model.js";
import type { TableName } from "../catalog/table-info.js";
import type { TableChange } from "../providers/feed.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection, type Row } from "../reads/selection.js";

/** A committed change to one row of a model. */
export interface RowChange extends Pick<TableChange, "changed" | "kept"> {
  readonly kind: "insert" | "update" | "delete";
  /** The node id, if the model has a key. */
  readonly id: string;
  readonly locator: Locator;
}

/** A model that is not in the database must not be taken for a table of the same name. */
export function tableOf({ kind, name, table }: Model): TableName {
  return kind === "source"
    ? { schema: "_rowgate_sources", name }
    : { schema: table.schema, name: table.name };
}

const identifiers = new WeakMap<Model, (row: Row) => string>();

/** An id that is the same however the key's cells are spelt, as another session may have formatted them. */
export function rowId(backend: Backend, model: Model, locator: Locator): string {
  if (model.key.length === 0) return locator.join();
  let identify = identifiers.get(model);
  if (!identify) {
    // This selection's cells are the tie breakers, in their order.
    const selection = new Selection(model, backend.providerOf(model).dialect, backend.viewOf());
    identifiers.set(model, (identify = new RowSelection(selection).nodeId()));
  }
  return identify([...locator]);
}

/** Undefined for a reset, and for a change that does not hold the model's whole key. */
export function rowChange(backend: Backend, model: Model, change: TableChange): RowChange | undefined {
  const { kind, key = {}, changed, kept } = change;
  const names = model.tieBreakers.map(({ info }) => info.name);
  if (kind === "reset" || names.length === 0 || !names.every((name) => Object.hasOwn(key, name)))
    return undefined;
  const locator = names.map((name) => key[name] ?? null);
  return { kind, id: rowId(backend, model, locator), locator, changed, kept };
}
