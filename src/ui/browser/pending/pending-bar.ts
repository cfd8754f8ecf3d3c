import { html, nothing, type TemplateResult } from "lit";
import type { Value } from "../../../values/value-type.js";
import type { Problem } from "../../api/api-error.js";
import { conflictButtons } from "../../shared/conflict-buttons.js";
import { counted, displayText } from "../../shared/display-text.js";
import { confirmDiscard } from "../modal.js";
import { rowName } from "../row-name.js";
import type { Workspace } from "../workspace.js";
import type { PendingEdits, PendingRow } from "./pending-edits.js";
import { saveEdits } from "./save-edits.js";

export function renderPendingBar(workspace: Workspace): unknown {
  const { pending } = workspace;
  const { rows, problems, isSaving } = pending;
  if (rows.length === 0) return nothing;
  const tally = [
    [rows.filter(({ stored }) => !stored).length, "new"],
    [rows.filter(({ stored, isDeleted }) => stored && !isDeleted).length, "edited"],
    [rows.filter(({ isDeleted }) => isDeleted).length, "to delete"],
  ] as const;
  const refusals = [
    ...problems.map(({ message }) => html`<li>${message}</li>`),
    ...rows.flatMap((row) => row.problems.map((problem) => renderRefusal(pending, row, problem))),
  ];
  const discard = async (): Promise<void> => {
    if (!isSaving && (await confirmDiscard(counted(rows.length, "pending change")))) pending.discard(rows);
  };
  // After a lost answer the batch may have been committed.
  const isUnknown = problems.some(({ code }) => code === "OUTCOME_UNKNOWN" || code === "UNAVAILABLE");
  return html`<section class="pending" aria-label="Pending changes">
    ${
      refusals.length === 0
        ? nothing
        : html`<div class="notice" role="alert" tabindex="0">
            <strong>${isUnknown ? "The save was not confirmed." : "Nothing was saved."}</strong>
            <ul>
              ${refusals}
            </ul>
          </div>`
    }
    <div class="buttons">
      <p role="status">
        <strong>${counted(rows.length, "pending change")}</strong>
        <span class="muted"
          >${tally.flatMap(([count, word]) => (count > 0 ? `${count} ${word}` : [])).join(" · ")}</span
        >
      </p>
      <button type="button" class="button" aria-disabled=${isSaving} @click=${discard}>Discard</button>
      <button
        type="button"
        class="button primary"
        aria-disabled=${isSaving}
        @click=${() => saveEdits(workspace)}
      >
        ${isSaving ? "Saving…" : "Save changes"}
      </button>
    </div>
  </section>`;
}

function renderRefusal(pending: PendingEdits, row: PendingRow, { message, fields }: Problem): TemplateResult {
  const { model, theirs, changes } = row;
  const name = rowName(model, row.stored);
  const titleOf = (id: string): string => model.row.get(id)?.title ?? id;
  if (!theirs) return html`<li>${[name, ...fields.map(titleOf)].join(", ")}: ${message}</li>`;
  const shown = (id: string, value: Value | null = null): string =>
    displayText(model.row.get(id)?.type ?? { kind: "String" }, value);
  const resolve = (keepsMine: boolean): void => {
    row.stored = theirs;
    if (!keepsMine) for (const id of fields) changes.delete(id);
    pending.settle(row);
    pending.events.emit("saved", undefined);
  };
  return html`<li>
    ${name} was changed by somebody else.
    ${fields.map((id) => html`<span>${titleOf(id)}: theirs is <q>${shown(id, theirs.values[id])}</q>, and yours is <q>${shown(id, changes.get(id)?.value)}</q>. </span>`)}
    ${conflictButtons(resolve)}
  </li>`;
}
