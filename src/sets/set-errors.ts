import type { EditErrorCode } from "../errors/rowgate-error.js";
import { findChosenRow, type HolderGroup } from "./groups.js";
import type { Holder } from "./holder.js";

export interface SetError {
  readonly code: EditErrorCode;
  readonly message: string;
  /** The ids of the holders at fault; empty for the set as a whole. */
  readonly fields: readonly string[];
}

export type Objection = string | { readonly message: string; readonly fields?: readonly string[] };

/** What is wrong with each holder's own value, and with each group's choice from its source. */
export function findValueErrors(holders: readonly Holder[], groups: readonly HolderGroup[]): SetError[] {
  return [...holderErrors(holders), ...choiceErrors(groups)];
}

export function objectionError(objection: Objection): SetError {
  return typeof objection === "string"
    ? { code: "REJECTED", message: objection, fields: [] }
    : { code: "REJECTED", message: objection.message, fields: objection.fields ?? [] };
}

function* holderErrors(holders: readonly Holder[]): Generator<SetError> {
  for (const { id, error } of holders) {
    if (!error) continue;
    const code = error.code === "REQUIRED" || error.code === "REJECTED" ? error.code : "INVALID";
    yield { code, message: error.message, fields: [id] };
  }
}

function* choiceErrors(groups: readonly HolderGroup[]): Generator<SetError> {
  for (const group of groups) {
    // As in SQL, a key with a NULL in it refers to nothing, and so cannot be wrong.
    const complete = group.holders.every((holder) => holder.value !== null && holder.isValid);
    if (!group.source?.model.rows || !complete || findChosenRow(group)) continue;
    const titles = group.holders.map(({ title }) => title).join(" and ");
    const message = `${titles} must be chosen from ${group.source.model.name}.`;
    yield { code: "FOREIGN_KEY", message, fields: group.holders.map(({ id }) => id) };
  }
}
