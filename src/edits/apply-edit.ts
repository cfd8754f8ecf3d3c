import type { Caller } from "../backend/caller.js";
import { createRow } from "./create-row.js";
import { deleteRow } from "./delete-rows.js";
import { Draft } from "./draft.js";
import { editWhere } from "./edit-where.js";
import type { Edit, Wanted, Written } from "./edit.js";
import { Refusal, type EditProblem } from "./refusal.js";
import { updateRow } from "./update-rows.js";
import { upsertRow } from "./upsert-row.js";
import type { Writer } from "./writer.js";

/**
 * The one write path. Each kind of edit takes the same steps: access rules, the holders' own checks,
 * the columns' hooks, the model's hooks, the database.
 */
export function applyEdit(writer: Writer, edit: Edit, wanted?: Wanted): Promise<Written> {
  switch (edit.kind) {
    case "create":
      return createRow(writer, edit, wanted);
    case "update":
      return updateRow(writer, edit, wanted);
    case "upsert":
      return upsertRow(writer, edit, wanted);
    case "delete":
      return deleteRow(writer, edit);
    case "updateWhere":
    case "deleteWhere":
      return editWhere(writer, edit);
  }
}

/** An edit that must look at its row before it knows what to write. It takes the same steps by itself. */
export interface DeferredEdit {
  readonly kind: "deferred";
  readonly model: Edit["model"] | undefined;
  readonly apply: (writer: Writer) => Promise<Written>;
}

/** Applies edits in order. A refusal also lists the later edits' bad values, so that a grid can mark them all. */
export async function applyBatch(
  writer: Writer,
  edits: readonly (Edit | DeferredEdit)[],
  wanted?: "locator",
): Promise<Written[]> {
  const results: Written[] = [];
  try {
    for (const edit of edits) {
      writer.edit = results.length;
      results.push(await (edit.kind === "deferred" ? edit.apply(writer) : applyEdit(writer, edit, wanted)));
    }
    return results;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const failed = results.length;
    const problems = edits.slice(failed).flatMap((edit, offset) =>
      (offset === 0 ? error.problems : badValues(writer.caller, edit)).map((problem) => ({
        ...problem,
        edit: failed + offset,
      })),
    );
    throw new Refusal(problems);
  }
}

function badValues(caller: Caller, edit: Edit | DeferredEdit): readonly EditProblem[] {
  if (edit.kind === "deferred") return [];
  const { model } = edit;
  const view = caller.view.models.get(model.name);
  if (edit.kind === "update")
    return view?.update ? new Draft(caller, model, view.update).give(edit.set).problems : [];
  if ((edit.kind !== "create" && edit.kind !== "upsert") || !view?.create) return [];
  return new Draft(caller, model, view.create).give(edit.input, model.relations).problems;
}
