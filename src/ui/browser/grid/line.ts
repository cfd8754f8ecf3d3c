import type { Content } from "../../../sets/holder-state.js";
import type { Holder } from "../../../sets/holder.js";
import { mayChange, type Model } from "../../api/models.js";
import { keyText, type Row } from "../../api/row.js";
import type { Address } from "../address.js";
import type { PendingRow } from "../pending/pending-edits.js";
import { relatedAddress } from "../row-query.js";
import type { Column } from "./columns.js";

/** One row of the grid: a stored one, a new one, or with neither, one that has yet to load. */
export interface Line {
  readonly stored: Row | undefined;
  readonly pending: PendingRow | undefined;
}

export function contentOf({ stored, pending }: Line, holder: Holder): Content {
  const changed = pending?.changes.get(holder.id);
  if (changed) return changed;
  return stored
    ? { value: stored.values[holder.id] ?? null, isDefault: false }
    : { value: holder.value, isDefault: holder.isDefault };
}

/** Whether the line is new, or its row can be found again. */
function isIdentified(model: Model, { stored, pending }: Line): boolean {
  return stored ? keyText(model, stored.values) !== undefined : pending !== undefined;
}

export function isWritable(model: Model, line: Line, { id }: Holder): boolean {
  if (!isIdentified(model, line) || line.pending?.isDeleted) return false;
  return line.stored
    ? mayChange(model, "UPDATE") && model.updatable.includes(id)
    : model.creatable.includes(id);
}

export function isDeletable(model: Model, line: Line): boolean {
  return isIdentified(model, line) && (!line.stored || mayChange(model, "DELETE"));
}

export function linkOf(model: Model, line: Line, { relation }: Column): Address | undefined {
  const holders = model.row.holders.filter(({ id }) => relation?.fields.includes(id));
  const values = Object.fromEntries(holders.map((holder) => [holder.id, contentOf(line, holder).value]));
  return relation && relatedAddress(model, relation, values);
}
