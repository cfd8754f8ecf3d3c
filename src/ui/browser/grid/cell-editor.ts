import { html, render } from "lit";
import { changeHolders } from "../../../sets/change-holders.js";
import { stateOf } from "../../../sets/holder-state.js";
import { ValueSet } from "../../../sets/value-set.js";
import type { Model } from "../../api/models.js";
import { choicesOf } from "../../form/editors/choices.js";
import { RowgateForm } from "../../form/rowgate-form.js";
import type { Workspace } from "../workspace.js";
import type { Column } from "./columns.js";
import { contentOf, isWritable, type Line } from "./line.js";

interface CellEdit {
  readonly workspace: Workspace;
  readonly model: Model;
  readonly line: Line;
  readonly column: Column;
  readonly cell: Element;
  /** The key that began the edit, which takes the place of the text. */
  readonly typed?: string | undefined;
}

/** Opens a form of one entry over a cell, and makes what it accepts a pending edit. */
export async function editCell({ workspace, model, line, column, cell, typed }: CellEdit): Promise<void> {
  const { client, pending } = workspace;
  const set = setOf(model, line, column);
  const form = Object.assign(new RowgateForm(), { endpoint: client.endpoint.href, token: client.token, set });
  if (!(await showOver(cell, form, column.title, typed))) return;
  const edit = line.pending ?? pending.open(model, line.stored);
  for (const holder of set.holders)
    if (!holder.readOnly) edit.changes.set(holder.id, stateOf(holder).content);
  const [group] = set.groups;
  const id = set.at(0)?.id ?? "";
  edit.labels.delete(id);
  pending.settle(edit);
  if (!group?.source || set.holders.some(({ value }) => value === null)) return;
  edit.labels.set(
    id,
    await choicesOf(client, group, group.source)
      .current()
      .catch(() => undefined),
  );
  pending.announce();
}

function setOf(model: Model, line: Line, { group, plugin }: Column): ValueSet {
  const options = [...(plugin?.options ?? [])]
    .map((pair) => pair.map(encodeURIComponent).join("="))
    .join(";");
  const holders = (group?.holders ?? []).map((pattern) => {
    const holder = pattern.copy();
    holder.configure({
      readOnly: !isWritable(model, line, pattern),
      plugin: plugin && `${plugin.name}:${options}`,
    });
    stateOf(holder).original = contentOf(
      { stored: line.pending?.stored ?? line.stored, pending: undefined },
      pattern,
    );
    changeHolders([[holder, contentOf(line, pattern)]]);
    return holder;
  });
  return new ValueSet(holders);
}

/** Resolves to whether a change was accepted. A click elsewhere accepts too, so that it loses no typing. */
async function showOver(
  cell: Element,
  form: RowgateForm,
  title: string,
  typed: string | undefined,
): Promise<boolean> {
  const dialog = Object.assign(document.createElement("dialog"), {
    className: "cell-editor",
    ariaLabel: `Edit ${title}`,
  });
  let isChanged = false;
  const accept = (): void => {
    if (isChanged) void form.submit();
    else dialog.close();
  };
  form.addEventListener("changed", () => {
    isChanged = true;
    // Choosing from a list is the whole edit.
    if (form.set?.at(0)?.source) queueMicrotask(accept);
  });

  form.addEventListener("activated", (event) => {
    event.preventDefault();
    accept();
  });
  dialog.addEventListener("pointerdown", (event) => {
    if (event.target !== dialog) return;
    event.preventDefault();
    accept();
  });
  render(
    html`<div>
      ${form}
      <div class="buttons end">
        <button
          type="button"
          class="button"
          @click=${() => {
            dialog.close();
          }}
        >
          Cancel
        </button>
        <button type="button" class="button primary" @click=${accept}>Apply</button>
      </div>
    </div>`,
    dialog,
  );
  // The `close` event comes a task later, by when the next key may have been pressed.
  const answer = new Promise<boolean>((resolve) => {
    form.addEventListener("submitted", () => {
      resolve(true);
    });
    dialog.addEventListener("close", () => {
      resolve(false);
    });
  });
  const box = cell.getBoundingClientRect();
  const keepInView = new ResizeObserver(() => {
    dialog.style.left = `${Math.max(8, Math.min(box.left - 4, innerWidth - dialog.offsetWidth - 8))}px`;
    dialog.style.top = `${Math.max(8, Math.min(box.top - 4, innerHeight - dialog.offsetHeight - 8))}px`;
  });
  document.body.append(dialog);
  dialog.showModal();
  keepInView.observe(dialog);
  await form.focusEntry();
  startWith(form.shadowRoot?.activeElement, typed);
  const isAccepted = await answer;
  keepInView.disconnect();
  dialog.close();
  dialog.remove();
  return isAccepted;
}

function startWith(input: Element | null | undefined, typed: string | undefined): void {
  if (!(input instanceof HTMLInputElement) || input.type === "checkbox") return;
  input.select();
  if (typed !== undefined) {
    input.value = typed;
    input.dispatchEvent(new Event("input"));
  } else if (input.role === "combobox") input.click();
}
