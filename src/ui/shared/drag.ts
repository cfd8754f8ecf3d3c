/** Follows the pointer that `start` pressed, wherever it goes, until it is released. */
export function drag(start: PointerEvent, onMove: (event: PointerEvent) => void): void {
  const handle = start.currentTarget as HTMLElement;
  const done = new AbortController();
  start.preventDefault();
  handle.setPointerCapture(start.pointerId);
  handle.addEventListener("pointermove", onMove, { signal: done.signal });
  handle.addEventListener(
    "lostpointercapture",
    () => {
      done.abort();
    },
    { once: true },
  );
}
