import type { EditErrorCode } from "../errors/rowgate-error.js";
import { findChosenRow } from "./groups.js";
import type { ValueSet } from "./value-set.js";

export interface SetError {
  readonly code: EditErrorCode;
  readonly message: string;
  /** The ids of the holders at fault; empty for the set as a whole. */
  readonly fields: readonly string[];
}

type Objection = string | { readonly message: string; readonly fields?: readonly string[] };

/** Vetoes the set as a whole, by returning what a `validateSet` hook would. */
export type SetRule = (set: ValueSet) => Objection | readonly Objection[] | undefined;

/** As on the server: the holders' errors are collected, and the rules run only once there are none. */
export function findSetErrors(set: ValueSet, rules: Iterable<SetRule>): SetError[] {
  const errors = [...holderErrors(set), ...choiceErrors(set)];
  if (errors.length > 0) return errors;
  return [...rules]
    .flatMap((rule) => rule(set) ?? [])
    .map((objection) =>
      typeof objection === "string"
        ? { code: "REJECTED", message: objection, fields: [] }
        : { code: "REJECTED", message: objection.message, fields: objection.fields ?? [] },
    );
}

function* holderErrors(set: ValueSet): Generator<SetError> {
  for (const { id, error } of set.holders) {
    if (!error) continue;
    const code = error.code === "REQUIRED" || error.code === "REJECTED" ? error.code : "INVALID";
    yield { code, message: error.message, fields: [id] };
  }
}

function* choiceErrors(set: ValueSet): Generator<SetError> {
  for (const group of set.groups) {
    // As in SQL, a key with a NULL in it refers to nothing, and so cannot be wrong.
    const complete = group.holders.every((holder) => holder.value !== null && holder.isValid);
    if (!group.source?.model.rows || !complete || findChosenRow(group)) continue;
    const titles = group.holders.map(({ title }) => title).join(" and ");
    const message = `${titles} must be chosen from ${group.source.model.name}.`;
    yield { code: "FOREIGN_KEY", message, fields: group.holders.map(({ id }) => id) };
  }
}
