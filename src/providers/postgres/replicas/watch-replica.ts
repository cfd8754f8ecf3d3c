import { setTimeout as delay } from "node:timers/promises";
import type { Logger } from "pino";
import type { LogPosition } from "./log-position.js";
import type { Replica } from "./replica.js";

const checkIntervalMs = 1000;

interface Watch {
  /** Names the replica in logs by its place in the configuration, because its URL may hold a password. */
  readonly name: string;
  readonly committed: () => Promise<LogPosition>;
  readonly logger: Logger | undefined;
  readonly signal: AbortSignal;
}

/** Checks a replica again and again until `signal` aborts, and logs each change of its state. */
export async function watchReplica(
  replica: Replica,
  { name, committed, logger, signal }: Watch,
): Promise<void> {
  let logged: string | undefined;
  do {
    const fault = await committed().then(
      (target) => replica.check(target),
      (error: unknown) => {
        replica.usable = false;
        return `The primary did not tell its position in the log: ${(error as Error).message}`;
      },
    );
    if (signal.aborted) return;
    // Ignore the numbers, so that a growing lag is not logged as a new fault each time.
    const state = fault?.replaceAll(/\d+/g, "") ?? "in use";
    if (state !== logged) {
      if (fault === undefined) logger?.info(`The replica ${name} is in use.`);
      else logger?.warn(`The replica ${name} is passed over. ${fault}`);
    }
    logged = state;
  } while (await delay(checkIntervalMs, true, { signal, ref: false }).catch(() => false));
}
