import cluster from "node:cluster";
import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import { resolveLimits } from "../../config/limits.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { GatewayConfig } from "../../gateway/gateway.js";
import { allowsManyInstances } from "../../config/database-address.js";
import { checkAddress } from "../../server/bind.js";
import { createLogger } from "../../server/create-logger.js";
import { stopSignal } from "../stop-signal.js";
import { settingsVariable, type WorkerSettings } from "./messages.js";
import { Supervisor } from "./supervisor.js";

/** Added to `limits.timeoutMs` when stopping: 5 s for a worker's requests, and 5 s to close the database. */
const stopMarginMs = 10_000;

/** Serves from `count` processes on one port, until a signal stops them. */
export async function runWorkers(
  config: GatewayConfig,
  { count, database, options }: WorkerSettings & { readonly count: number },
  announce: (url: string) => void,
): Promise<void> {
  if (count > 1 && !allowsManyInstances(config)) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      "Workers can share edits only through PostgreSQL: on SQLite or a file, one's subscribers would miss another's. Leave out --workers, add --read-only, or use PostgreSQL.",
    );
  }
  const logger = createLogger(config.logLevel);
  if (count > 1 && !config.readOnly && Object.keys(config.sources ?? {}).length > 0) {
    logger.warn(
      "Each worker opens the sources for itself, so an edit to an array stays in one worker. Keep rows that change in the database.",
    );
  }
  // Chosen here, since port 0 would give another one whenever no worker is left to hold it.
  const port = await checkAddress(config, options);
  const settings: WorkerSettings = { database, options: { ...options, port } };
  cluster.setupPrimary({ exec: fileURLToPath(new URL("worker-main.js", import.meta.url)), args: [] });
  const environment: Record<string, string> = { [settingsVariable]: JSON.stringify(settings) };
  // With no secret of the user's, each worker would make up its own and refuse the others' blob URLs.
  if (!process.env.ROWGATE_URL_SECRET) environment.ROWGATE_URL_SECRET = randomBytes(32).toString("base64url");
  const supervisor = new Supervisor(environment, logger);
  const stopped = stopSignal();
  process.on("SIGHUP", () => {
    supervisor.reload();
  });
  const stop = (): Promise<void> => supervisor.stop(resolveLimits(config.limits).timeoutMs + stopMarginMs);
  const url = await Promise.race([supervisor.start(count), stopped]).catch(async (error: unknown) => {
    await stop().catch(() => undefined);
    throw error;
  });
  if (url) announce(url);
  await stopped;
  await stop();
}
