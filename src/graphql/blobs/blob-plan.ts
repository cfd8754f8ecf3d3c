import type { BlobAddress } from "../../blobs/blob-address.js";
import { RowSelection, type Getter } from "../../reads/row-selection.js";
import type { Selection } from "../../reads/selection.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import { newSelection } from "../plan/plan-row.js";
import type { SelectedField } from "../plan/planner.js";

/** How to fetch a `Blob` that is not reached through its row. */
export interface BlobPlan {
  readonly selection: Selection;
  readonly object: ObjectPlan;
  readonly length: Getter<number | null>;
}

export function planBlob(field: SelectedField, { model, column }: BlobAddress): BlobPlan {
  const selection = newSelection(field.planner, model);
  const row = new RowSelection(selection);
  const object = field.select({ row, column });
  selection.overhead += object.overhead;
  return { selection, object, length: row.blobLength(column) };
}
