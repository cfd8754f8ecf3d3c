import type { Caller } from "../backend/caller.js";
import { Draft } from "./draft.js";
import type { Edit, RunOptions, Written } from "./edit.js";
import { Refusal, type EditProblem } from "./refusal.js";
import { runEdit } from "./run-edit.js";
import { upsert } from "./upsert.js";
import type { Writer } from "./writer.js";

export function applyEdit(writer: Writer, edit: Edit, options: RunOptions): Promise<Written> {
  return edit.kind === "upsert"
    ? upsert(writer, edit, { wanted: options.wanted })
    : runEdit(writer, edit, options);
}

/** An edit that must look at its row before it knows what to write. It then calls `runEdit`. */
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
      results.push(
        await (edit.kind === "deferred" ? edit.apply(writer) : applyEdit(writer, edit, { wanted })),
      );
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
    return view?.update ? new Draft(caller, model, "update", view.update).give(edit.set).problems : [];
  if ((edit.kind !== "create" && edit.kind !== "upsert") || !view?.create) return [];
  return new Draft(caller, model, "create", view.create).give(edit.input, model.relations).problems;
}
