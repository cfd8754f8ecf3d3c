import { html, type TemplateResult } from "lit";
import { drag } from "../shared/drag.js";

/** Two panes and a divider that a pointer or the arrow keys move. Any further children join the second. */
export function renderPanes(sideBySide: boolean, [first, ...rest]: readonly unknown[]): TemplateResult {
  const onPointer = (start: PointerEvent): void => {
    const divider = start.currentTarget as HTMLElement;
    const box = divider.parentElement?.getBoundingClientRect() ?? new DOMRect();
    drag(start, ({ clientX, clientY }) => {
      move(divider, 100 * (sideBySide ? (clientX - box.left) / box.width : (clientY - box.top) / box.height));
    });
  };
  return html`
    <div class="pane" part="pane">${first}</div>
    <div
      class="divider"
      part="divider"
      role="separator"
      tabindex="0"
      aria-label="Resize the panes"
      aria-orientation=${sideBySide ? "vertical" : "horizontal"}
      aria-valuenow="50"
      @pointerdown=${onPointer}
      @keydown=${onKey}
    ></div>
    <div class="pane" part="pane">${rest}</div>
  `;
}

function onKey(event: KeyboardEvent): void {
  const divider = event.currentTarget as HTMLElement;
  const step = { ArrowLeft: -5, ArrowUp: -5, ArrowRight: 5, ArrowDown: 5 }[event.key];
  if (step === undefined) return;
  event.preventDefault();
  move(divider, Number(divider.ariaValueNow) + step);
}

function move(divider: HTMLElement, wanted: number): void {
  const percent = Math.round(Math.max(15, Math.min(wanted, 85)));
  const panes = divider.parentElement;
  if (!panes) return;
  divider.ariaValueNow = String(percent);
  // One above the other, panes are as tall as their contents until they are first resized.
  if (panes.classList.contains("vpaned")) panes.style.height ||= `${panes.offsetHeight}px`;
  panes.style.setProperty("--_panes", `minmax(0, ${percent}fr) auto minmax(0, ${100 - percent}fr)`);
  panes.classList.add("resized");
}
