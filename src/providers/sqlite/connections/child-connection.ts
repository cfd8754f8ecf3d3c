import { fork, type ForkOptions } from "node:child_process";
import type { Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { unpackError, type Reply, type Request } from "./child-messages.js";
import type { BoundSql, Commands, Connection, ConnectionSettings } from "./connection.js";

const forkOptions: ForkOptions = {
  // Do not inherit Node's flags, which may open a debugger's port or run another script.
  execArgv: [],
  serialization: "advanced",
  // Nothing is written to the child's input. It closes when this process ends, however that happens.
  stdio: ["pipe", "ignore", "inherit", "ipc"],
};

const childMain = fileURLToPath(new URL("child-main.js", import.meta.url));

/** The child died, so whether a commit that it was running took effect is not known. */
export class ChildLost extends RowgateError {
  constructor() {
    super("UNAVAILABLE", "The process that ran the statement ended unexpectedly. Try again.");
  }
}

/** A connection in a child process. The driver cannot interrupt a statement, but a process can be killed. */
export class ChildConnection implements Connection {
  open = true;
  inTransaction = false;
  isStale = false;
  tookMs = 0;
  /** Not used: the child is killed instead. */
  stopAt = Infinity;
  /** Resolves when the child can take statements, or has ended. */
  readonly started: Promise<void>;
  readonly #ended: Promise<void>;
  readonly #child = fork(childMain, forkOptions);
  readonly #waiting: ((reply?: Reply) => void)[] = [];

  readonly rows = this.#command("rows");
  readonly hexRows = this.#command("hexRows");
  readonly describedRows = this.#command("describedRows");
  readonly run = this.#command("run");
  readonly openCursor = this.#command("openCursor");
  readonly fetch = this.#command("fetch");
  readonly closeCursor = this.#command("closeCursor");
  readonly finish = this.#command("finish");

  constructor(private readonly settings: ConnectionSettings) {
    this.started = new Promise((resolve) => {
      this.#waiting.push(() => {
        resolve();
      });
    });
    this.#child.on("message", (reply: Reply) => {
      this.#waiting.shift()?.(reply);
      if (this.#waiting.length === 0 && this.open) this.#hold("unref");
    });
    this.#ended = new Promise((resolve) => {
      const end = (): void => {
        this.open = this.inTransaction = false;
        for (const settle of this.#waiting.splice(0)) settle();
        resolve();
      };
      this.#child.on("exit", end).on("error", end);
    });
    (this.#child.stdin as Socket | null)?.unref();
  }

  interrupt(): void {
    if (this.#waiting.length > 0) this.abandon();
  }

  abandon(): void {
    this.open = false;
    this.#child.kill("SIGKILL");
  }

  close(): Promise<void> {
    this.interrupt();
    this.open = false;
    this.#hold("ref");
    if (this.#child.connected) this.#child.disconnect();
    return this.#ended;
  }

  /** An idle child does not keep the program running. */
  #hold(method: "ref" | "unref"): void {
    this.#child[method]();
    this.#child.channel?.[method]();
  }

  #command<Name extends keyof Commands>(command: Name) {
    return async (
      ...parameters: Parameters<Commands[Name]>
    ): Promise<Awaited<ReturnType<Commands[Name]>>> => {
      if (!this.open) throw new ChildLost();
      const reply = await new Promise<Reply | undefined>((resolve) => {
        this.#waiting.push(resolve);
        this.#hold("ref");
        void this.started.then(() => {
          const { settings, isStale } = this;
          const request: Request = { settings, isStale, command, parameters: parameters.map(toSend) };
          this.isStale = false;
          // A failure to send shows as the child's exit.
          if (this.open) this.#child.send(request, () => undefined);
        });
      });
      if (!reply) throw new ChildLost();
      this.inTransaction = reply.inTransaction;
      this.tookMs = reply.tookMs;
      if (reply.failure) throw unpackError(reply.failure);
      return reply.result as Awaited<ReturnType<Commands[Name]>>;
    };
  }
}

/** What describes a statement holds functions, and cannot cross to the child. */
function toSend(parameter: unknown): unknown {
  if (typeof parameter !== "object") return parameter;
  const { text, values, opaque } = parameter as BoundSql;
  return { text, values, opaque };
}
