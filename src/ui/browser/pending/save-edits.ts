import { problemsOf, type Problem } from "../../api/api-error.js";
import type { Client, Variables } from "../../api/client.js";
import { ApplyEditsDocument, type ApplyEditsMutation } from "../../api/generated.js";
import { readRow } from "../../api/read-rows.js";
import { keyOf } from "../../api/row.js";
import { createInput, updateInput } from "../../api/write-rows.js";
import { counted } from "../../shared/display-text.js";
import type { Workspace } from "../workspace.js";
import type { PendingRow } from "./pending-edits.js";

/** Saves all that is pending as one transaction. After a refusal it is all still pending, with the causes marked. */
export async function saveEdits({ client, pending, notify }: Workspace): Promise<void> {
  const { rows } = pending;
  if (pending.isSaving || rows.length === 0) return;
  pending.isSaving = true;
  pending.announce();
  const missing = rows.flatMap(missingValues);
  const problems = missing.length > 0 ? missing : await send(client, rows).catch(problemsOf);
  for (const [index, row] of rows.entries()) {
    row.problems = problems.filter(({ edit }) => edit === index);
    const isInConflict = row.problems.some(({ code }) => code === "CONFLICT");
    row.theirs =
      isInConflict && row.stored
        ? await readRow(client, row.model, row.stored.values).catch(() => undefined)
        : undefined;
  }
  pending.problems = problems.filter(({ edit }) => typeof edit !== "number");
  pending.isSaving = false;
  if (problems.length > 0) {
    pending.announce();
    return;
  }
  pending.discard(rows);
  pending.events.emit("saved", undefined);
  notify(`Saved ${counted(rows.length, "change")}.`);
}

/** Finds required values that are missing. GraphQL would refuse them during validation, without naming the row. */
function missingValues({ model, stored, changes }: PendingRow, edit: number): Problem[] {
  if (stored) return [];
  return model.row.holders
    .filter(
      ({ id, nullable, canBeDefault }) =>
        model.creatable.includes(id) && !nullable && !canBeDefault && !changes.has(id),
    )
    .map(({ id }) => ({ code: "REQUIRED", message: "A value is required.", fields: [id], edit }));
}

async function send(client: Client, rows: readonly PendingRow[]): Promise<readonly Problem[]> {
  const { applyEdits } = await client.request<ApplyEditsMutation>(ApplyEditsDocument.toString(), {
    edits: rows.map(editOf),
  });
  return applyEdits?.errors ?? [];
}

function editOf({ model, stored, changes, isDeleted }: PendingRow): Variables {
  if (!stored) return { [`create${model.name}`]: createInput(changes) };
  if (isDeleted) return { [`delete${model.name}`]: { key: keyOf(model, stored.values) } };
  return { [`update${model.name}`]: updateInput(model, stored.values, changes) };
}
