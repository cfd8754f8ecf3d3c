import { constants } from "node:os";

/** Under `npm start`, one Ctrl+C arrives twice: from the terminal, and passed on by npm. */
const echoMs = 1000;

/** Settles at the first of these signals. A later one ends the process at once. */
export function stopSignal(signals: readonly NodeJS.Signals[] = ["SIGTERM", "SIGINT"]): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const signal of signals) {
      process.on(signal, () => {
        first ??= performance.now();
        if (performance.now() - first > echoMs) process.exit(128 + constants.signals[signal]);
        resolve();
      });
    }
  });
}
