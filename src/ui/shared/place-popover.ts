const margin = 8;
const gap = 4;

/** Puts an open popover under its anchor, or above it where there is more room, and within the window. */
export function placePopover(popover: HTMLElement, anchor: Element, align: "start" | "end" = "start"): void {
  const box = anchor.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const { style } = popover;
  style.inset = "0 auto auto 0";
  style.maxHeight = "";
  const below = clientHeight - box.bottom - gap - margin;
  const above = box.top - gap - margin;
  const goesUp = popover.offsetHeight > below && above > below;
  const left = align === "start" ? box.left : box.right - popover.offsetWidth;
  style.left = `${Math.max(margin, Math.min(left, clientWidth - popover.offsetWidth - margin))}px`;
  style.top = goesUp ? "auto" : `${box.bottom + gap}px`;
  style.bottom = goesUp ? `${clientHeight - box.top + gap}px` : "auto";
  style.maxHeight = `${goesUp ? above : below}px`;
}
