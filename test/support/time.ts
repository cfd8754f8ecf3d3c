import { onTestFinished, vi } from "vitest";

export const minute = 60_000;
/** A `timeoutMs` that no slow machine meets by itself. `controlClock` lets the test meet it. */
export const hour = 60 * minute;

/** One side of a test waits at `passed` until the other calls `pass`. */
export function gate() {
  let pass!: () => void;
  const passed = new Promise<void>((resolve) => (pass = resolve));
  return { pass, passed };
}

/**
 * Lets the test move this process's clocks ahead. A skip fires the timers that were set after this call for
 * ten minutes or more, and are then due. Shorter ones, such as the drivers', keep to real time.
 */
export function controlClock() {
  const { setTimeout, clearTimeout } = globalThis;
  const realNow = performance.now.bind(performance);
  const timers = new Map<unknown, { due: number; fire: () => void }>();
  let skipped = 0;
  const spies = [
    vi.spyOn(performance, "now").mockImplementation(() => realNow() + skipped),
    vi.spyOn(globalThis, "setTimeout").mockImplementation((callback, ms = 0, ...args) => {
      const timer = setTimeout(callback, ms, ...args);
      if (ms >= 10 * minute)
        timers.set(timer, { due: performance.now() + ms, fire: () => callback(...args) });
      return timer;
    }),
    vi.spyOn(globalThis, "clearTimeout").mockImplementation((timer) => {
      timers.delete(timer);
      clearTimeout(timer);
    }),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
    vi.useRealTimers();
  });
  function skip(ms: number) {
    skipped += ms;
    vi.setSystemTime(Date.now() + ms);
    for (const [timer, { due, fire }] of timers) {
      if (due > performance.now()) continue;
      globalThis.clearTimeout(timer as NodeJS.Timeout);
      fire();
    }
  }
  /** For a hook or a model that never answers, while this much time goes by. */
  const hang = (ms: number) => new Promise<never>(() => setImmediate(skip, ms));
  return { skip, hang };
}
