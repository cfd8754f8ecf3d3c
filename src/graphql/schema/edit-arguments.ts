import type { ModelView } from "../../access/role-view.js";
import type { Edit } from "../../edits/edit.js";
import type { Definitions, InputSpecs } from "./definitions.js";
import { filterType } from "./filter-types.js";
import { columnNameEnum, createInput, keyInput, patchInput } from "./input-types.js";

/** The arguments of each kind of edit that a role may make to a model. They are also the `Edit`'s own fields. */
export function editArguments(definitions: Definitions, view: ModelView): Map<Edit["kind"], InputSpecs> {
  const { create, update } = view;
  const kinds = new Map<Edit["kind"], InputSpecs>();
  const input = create && createInput(definitions, view);
  const patch = (update ?? view.delete) && patchInput(definitions, view);
  const columnName = update && columnNameEnum(definitions, view);
  const expect = patch && {
    expect: { type: patch, description: "Values that the row must still have, or the edit is a CONFLICT." },
  };
  const matching = (): InputSpecs => ({
    where: { type: `${filterType(definitions, view)}!` },
    atMost: { type: "Int!", description: "If more rows match, the edit is refused with TOO_MANY." },
  });
  if (create) kinds.set("create", input ? { input: { type: `${input}!` } } : {});
  if (update && patch && columnName) {
    kinds.set("update", {
      key: { type: `${keyInput(definitions, view)}!` },
      set: { type: patch },
      toDefault: { type: `[${columnName}!]`, description: "Fields to give their default again." },
      ...expect,
    });
    if (input) {
      kinds.set("upsert", {
        input: { type: `${input}!` },
        on: {
          type: `[${columnName}!]`,
          description: "The unique key that finds the row; by default the primary key.",
        },
      });
    }
    if (view.read) kinds.set("updateWhere", { ...matching(), set: { type: `${patch}!` } });
  }
  if (view.delete) {
    kinds.set("delete", { key: { type: `${keyInput(definitions, view)}!` }, ...expect });
    if (view.read) kinds.set("deleteWhere", matching());
  }
  return kinds;
}
