import type { ChildProcess } from "node:child_process";

/**
 * Node hands a worker one connection at a time, and keeps it open until the worker confirms. If the worker
 * dies first, Node never closes it, and its client would wait for ever. Closing a confirmed one does nothing.
 */
export function closeStrandedConnection(worker: ChildProcess): void {
  let last: { close(): void } | undefined;
  const send = worker.send.bind(worker) as (...given: unknown[]) => boolean;
  worker.send = (message: unknown, ...rest: unknown[]) => {
    if ((message as { act?: string }).act === "newconn") last = rest[0] as typeof last;
    return send(message, ...rest);
  };
  worker.once("exit", (status) => {
    // One that stops in good order gives its last connection back, and that may be on its way to another.
    if (status !== 0) last?.close();
  });
}
