/**
 * Lets callers share calls of `ask`, of which one runs at a time. Each caller gets the answer of a call
 * that began after it asked: one that was already running may have looked too early.
 */
export function shareNext<Answer>(ask: () => Promise<Answer>): () => Promise<Answer> {
  let running: Promise<Answer> | undefined;
  let next: Promise<Answer> | undefined;
  const start = (): Promise<Answer> => {
    next = undefined;
    return (running = ask().finally(() => (running = undefined)));
  };
  return () => next ?? (running ? (next = running.then(start, start)) : start());
}
