import { Worker } from "node:worker_threads";
import { packError, type Reply, type Request } from "./child-messages.js";
import { LocalConnection } from "./local-connection.js";

// A statement may block this thread for ever, so another one watches the pipe that closes with the parent.
new Worker(
  `new (require("node:net").Socket)({ fd: 0, writable: false })
     .on("error", () => {})
     .on("close", () => process.kill(process.pid, "SIGKILL"))
     .resume();`,
  { eval: true, execArgv: [] },
).unref();

// Ignore signals sent to the whole process group, so that the parent can finish its running requests.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

let connection: LocalConnection | undefined;

function answer({ settings, isStale, command, parameters }: Request): Pick<Reply, "result" | "failure"> {
  try {
    connection ??= new LocalConnection(settings);
    connection.isStale ||= isStale;
    return { result: Reflect.apply(connection[command].bind(connection), undefined, parameters) };
  } catch (error) {
    return { failure: packError(error) };
  }
}

process.on("message", (request: Request) => {
  const start = performance.now();
  const outcome = answer(request);
  const tookMs = performance.now() - start;
  const reply: Reply = { ...outcome, tookMs, inTransaction: connection?.inTransaction ?? false };
  process.send?.(reply);
});
process.on("disconnect", () => connection?.close());
process.send?.("ready");
