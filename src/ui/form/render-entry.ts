import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { parsePlugin } from "../../formats/layout-plugin.js";
import type { LayoutEntry } from "../../formats/layout-types.js";
import type { Holder } from "../../sets/holder.js";
import { typeName } from "../../values/codecs.js";
import type { Value } from "../../values/value-type.js";
import type { Problem } from "../api/api-error.js";
import type { Client } from "../api/client.js";
import { conflictButtons } from "../shared/conflict-buttons.js";
import { displayText } from "../shared/display-text.js";
import { icon } from "../shared/icons.js";
import { menu, type MenuItem } from "../shared/menu.js";
import { chooseEditor } from "./editors/choose-editor.js";
import { isOn, type Field } from "./editors/field.js";
import type { Entry } from "./entry.js";
import type { Session } from "./session.js";

/** The state that one render of a form uses. */
export interface FormView {
  readonly session: Session;
  readonly client: Client;
  /** The errors that a person should see by now. */
  readonly errors: readonly Problem[];
  readonly isShown: (entry: Entry) => boolean;
  readonly isLocked: (entry: Entry) => boolean;
  readonly redraw: () => void;
  readonly focus: (entry: Entry) => void;
}

export function errorsOf({ holders }: Entry, errors: readonly Problem[]): Problem[] {
  return errors.filter(({ fields }) => holders.some(({ id }) => fields.includes(id)));
}

export function renderEntry(view: FormView, entry: Entry, place?: LayoutEntry): unknown {
  const { session, client, redraw } = view;
  const { holder, holders, domId, isChanged, isRequired } = entry;
  const plugin = place?.plugin ?? (holder.plugin ? parsePlugin(holder.plugin) : undefined);
  const label = place?.label ?? holders.map(({ title }) => title).join(", ");
  const type = entry.group.source?.model.name ?? typeName(holder.type);
  const errors = errorsOf(entry, view.errors);
  const invalid = errors.length > 0;
  const locked = view.isLocked(entry) || place?.editable === false || plugin?.name === "none";
  const options = plugin?.options ?? new Map<string, string>();
  // Typing during a save would be lost when the saved row comes back.
  const readOnly = locked || (session.isBusy && session.keepsFiles);
  const field: Field = {
    entry,
    label,
    options,
    readOnly,
    invalid,
    keepsFiles: session.keepsFiles,
    client,
    redraw,
  };
  const states = Object.entries({ required: isRequired, changed: isChanged, invalid, locked })
    .flatMap(([state, holds]) => (holds ? state : []))
    .join(" ");
  const items = readOnly ? [] : actionsOf(view, entry);
  const onLeave = (): void => {
    entry.settle();
    redraw();
  };
  const template = html`<div
    class="entry ${states}"
    part="entry ${states}"
    data-entry=${holder.id}
    @focusout=${onLeave}
  >
    <div class="heading">
      <label for=${domId} part="label">${label}</label>
      ${isRequired && !locked ? html`<span class="star" title="Required" aria-hidden="true">*</span>` : nothing}
      <span class="type" part="type">${type === label ? nothing : type}</span>
      ${holder.isDefault && holder.value !== null ? html`<span class="tag">Default</span>` : nothing}
      ${isChanged ? html`<span class="tag change">Changed</span>` : nothing}
    </div>
    <div class="editor">${chooseEditor(entry, plugin?.name)(field)}</div>
    ${
      items.length === 0
        ? nothing
        : menu({
            id: `${domId}-menu`,
            label: `Actions for ${label}`,
            className: "button quiet square more",
            content: icon("more"),
            items,
          })
    }
    <div id="${domId}-notes" class="notes">
      <div aria-live="polite">
        ${errors.map(({ message }) => html`<p class="error" part="error">${message}</p>`)}
      </div>
      ${entry.isInConflict ? renderConflict(view, entry, plugin?.name === "password" || isOn(field, "HIDDEN")) : nothing}
      ${holder.description ? html`<p class="muted" part="description">${holder.description}</p>` : nothing}
    </div>
  </div>`;
  // Editors hold state, which must not pass to another entry.
  return keyed(entry, template);
}

function actionsOf(view: FormView, entry: Entry): MenuItem[] {
  const { holder, holders } = entry;
  const takesEmpty = holder.type.kind === "String" && !entry.group.source && holder.value === null;
  const actions: [boolean, string, () => void][] = [
    [
      entry.canBeNull,
      "Set to NULL",
      () => {
        entry.setToNull();
      },
    ],
    [
      takesEmpty && holder.nullable,
      "Set to empty text",
      () => {
        entry.choose(() => "");
      },
    ],
    [
      holders.every(({ canBeDefault }) => canBeDefault),
      "Set to default",
      () => {
        entry.setToDefault();
      },
    ],
    [
      entry.isChanged,
      "Restore the original",
      () => {
        entry.revert();
        // The action may remove the menu, so move the focus to the entry.
        view.focus(entry);
      },
    ],
  ];
  return actions.flatMap(([offered, label, run]) => (offered ? { label, run } : []));
}

function renderConflict({ redraw, focus }: FormView, entry: Entry, isSecret: boolean): TemplateResult {
  const shown = (valueOf: (holder: Holder) => Value | null): string =>
    isSecret ? "••••••" : entry.holders.map((holder) => displayText(holder.type, valueOf(holder))).join(", ");
  const resolve = (keepsMine: boolean): void => {
    focus(entry);
    entry.isInConflict = false;
    if (keepsMine) entry.onChange(entry);
    else entry.revert();
    redraw();
  };
  return html`<div class="notice caution conflict" part="conflict" role="alert">
    <strong>Somebody else changed this too.</strong>
    <dl>
      <dt>Theirs</dt>
      <dd>${shown(({ original }) => original)}</dd>
      <dt>Yours</dt>
      <dd>${entry.holder.isDefault ? "DEFAULT" : shown(({ value }) => value)}</dd>
    </dl>
    ${conflictButtons(resolve)}
  </div>`;
}
