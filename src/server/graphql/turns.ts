// Requests that arrive together take each step together: all are read, then all are run, then all are
// answered. That keeps the processor's caches warm and wakes a client once for several answers, which
// doubles the rate of small requests. A lone request loses two idle turns of the event loop.

/** A longer answer gains nothing by waiting. */
const longestHeldAnswer = 4096;

let held: (() => void)[] = [];

/** Settles once the other requests that have arrived are read. */
export function othersRead(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Settles once the other requests that were read have had their turn to run. */
export function othersRun(answer: Buffer): Promise<void> | undefined {
  if (answer.length > longestHeldAnswer) return undefined;
  return new Promise((resolve) => {
    if (held.push(resolve) === 1) setImmediate(release);
  });
}

function release(): void {
  const waiting = held;
  held = [];
  for (const resolve of waiting) resolve();
}
