import { html, nothing, type TemplateResult } from "lit";
import type { Container, Layout, LayoutNode } from "../../formats/layout-types.js";
import type { Entry } from "./entry.js";
import { renderPanes } from "./panes.js";
import { errorsOf, renderEntry, type FormView } from "./render-entry.js";

/** Entries that a layout has left out, and that are shown because the form could not be saved without them. */
const needed = new WeakSet<Entry>();

export function renderLayout(
  view: FormView,
  layout: Layout | undefined,
): { entries: TemplateResult; drawn: Entry[] } {
  const { session } = view;
  const placed = new Set<Entry>();

  function renderNode(node: LayoutNode): unknown {
    switch (node.kind) {
      case "section":
        return html`<fieldset class="section" part="section">
          ${node.title ? html`<legend part="section-title">${node.title}</legend>` : nothing}
          ${renderContainer(node.container, node.children)}
        </fieldset>`;
      case "column":
        return html`<div class="column" part="column">${node.children.map(renderNode)}</div>`;
      case "placeholder":
        return html`<div class="placeholder" part="placeholder">
          ${node.label ? html`<div class="heading" part="label">${node.label}</div>` : nothing}
          <slot name=${node.id}></slot>
        </div>`;
      case "entry": {
        // A composite key stands where the first of its holders is named.
        const entry = session.entryOf(node.name);
        if (!entry || placed.has(entry)) return nothing;
        placed.add(entry);
        return view.isShown(entry) ? renderEntry(view, entry, node) : nothing;
      }
    }
  }

  function renderContainer(container: Container, nodes: readonly LayoutNode[]): TemplateResult {
    const children = nodes.map(renderNode);
    const inner =
      container.endsWith("paned") && children.length > 1
        ? renderPanes(container === "hpaned", children)
        : children;
    return html`<div class="container">
      <div class=${children.length > 1 ? container : "rows"}>${inner}</div>
    </div>`;
  }

  const laidOut = layout && renderContainer(layout.container, layout.children);
  const missing = session.errors.filter(({ code }) => code === "REQUIRED");
  const rest = session.entries.filter((entry) => {
    if (placed.has(entry) || !view.isShown(entry)) return false;
    if (errorsOf(entry, missing).length > 0) needed.add(entry);
    return !layout || needed.has(entry);
  });
  const entries = html`${laidOut}
  ${rest.length > 0 ? html`<div class="column" part="column">${rest.map((entry) => renderEntry(view, entry))}</div>` : nothing}`;
  return { entries, drawn: [...placed, ...rest].filter(view.isShown) };
}
