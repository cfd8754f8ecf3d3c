import type { ChildProcess } from "node:child_process";
import cluster from "node:cluster";
import type { FromWorker, ToWorker } from "./messages.js";

const measureWithinMs = 2000;

/** One worker process, as its supervisor sees it. Node ends it when the supervisor dies. */
export class Worker {
  /** Its URL once it listens, or nothing if it ended first. */
  readonly ready: Promise<string | undefined>;
  /** Resolves when the worker ends: to the cause, or to undefined after a clean exit. */
  readonly ended: Promise<string | undefined>;
  readonly #child;
  readonly #measuring: ((text: string | undefined) => void)[] = [];
  #serving = false;

  constructor(environment: Readonly<Record<string, string>>, gatherMetrics: () => Promise<string>) {
    const child = (this.#child = cluster.fork(environment));
    if (child.process.connected) closeStrandedConnection(child.process);
    let failure: string | undefined;
    this.ended = new Promise((resolve) => {
      child.on("error", (error: Error) => {
        // Any other error is a message to a process that has just ended.
        if (child.process.pid === undefined) resolve(`A worker could not be started: ${error.message}.`);
      });
      // Unlike "exit", this comes after the last message.
      child.process.on("close", (status, signal) => {
        this.#serving = false;
        const cause = signal ? `was killed by ${signal}` : `exited with status ${String(status)}`;
        resolve(failure ?? (status === 0 ? undefined : `A worker ${cause}.`));
      });
    });
    this.ready = new Promise((resolve) => {
      void this.ended.then(() => {
        resolve(undefined);
      });
      child.on("message", (message: FromWorker) => {
        if (message.type === "ready") {
          this.#serving = true;
          resolve(message.url);
        } else if (message.type === "failed") failure = message.message;
        else if (message.type === "measured") this.#answerMeasuring(message.text);
        else
          void gatherMetrics().then((text) => {
            this.#send({ type: "gathered", text });
          });
      });
    });
  }

  get pid(): number | undefined {
    return this.#child.process.pid;
  }

  get serving(): boolean {
    return this.#serving;
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.process.kill(signal);
  }

  /** Its metrics, or nothing if it is too busy to give them. */
  measure(): Promise<string | undefined> {
    return new Promise((resolve) => {
      if (this.#measuring.push(resolve) === 1) this.#send({ type: "measure" });
      setTimeout(resolve, measureWithinMs, undefined).unref();
    });
  }

  #answerMeasuring(text: string): void {
    for (const answer of this.#measuring.splice(0)) answer(text);
  }

  #send(message: ToWorker): void {
    this.#child.send(message);
  }
}

/**
 * Node hands a worker one connection at a time, and keeps it open until the worker confirms. If the worker
 * dies first, Node never closes it, and its client would wait for ever. Closing a confirmed one does nothing.
 */
function closeStrandedConnection(worker: ChildProcess): void {
  let last: { close(): void } | undefined;
  const send = worker.send.bind(worker) as (...given: unknown[]) => boolean;
  worker.send = (message: unknown, ...rest: unknown[]) => {
    if ((message as { act?: string }).act === "newconn") last = rest[0] as typeof last;
    return send(message, ...rest);
  };
  worker.once("exit", (status) => {
    // A worker that exits cleanly hands its last connection back, and that may be on its way to another worker.
    if (status !== 0) last?.close();
  });
}
