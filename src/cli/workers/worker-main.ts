import { shareMetrics } from "../../server/metrics.js";
import { commandConfig } from "../command-config.js";
import { describeFailure } from "../report-failure.js";
import { serveUntil, untilStopped } from "../run-server.js";
import { type FromWorker, settingsVariable, type ToWorker, type WorkerSettings } from "./messages.js";

function send(message: FromWorker): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));
}

// A worker goes on serving when its log has nowhere to go.
process.stderr.on("error", () => undefined);
// A SIGHUP to the whole process group may arrive before the server handles it, and would end the worker.
process.on("SIGHUP", () => undefined);

shareMetrics((renderOwn) => {
  const scrapes: ((text: string) => void)[] = [];
  process.on("message", (message: ToWorker) => {
    if (message.type === "measure") void renderOwn().then((text) => send({ type: "measured", text }));
    else for (const answer of scrapes.splice(0)) answer(message.text);
  });
  return () =>
    new Promise((resolve) => {
      if (scrapes.push(resolve) === 1) void send({ type: "gather" });
    });
});

try {
  const { database, options } = JSON.parse(process.env[settingsVariable] ?? "") as WorkerSettings;
  await serveUntil(
    await commandConfig(database, options),
    options,
    untilStopped((url) => void send({ type: "ready", url })),
  );
} catch (error) {
  await send({ type: "failed", message: describeFailure(error) });
  process.exitCode = 1;
}
await new Promise((resolve) => process.stderr.write("", resolve));
process.exit();
