import { setTimeout as delay } from "node:timers/promises";
import type { Logger } from "pino";
import type { LogPosition } from "./log-position.js";
import type { Replica } from "./replica.js";

const checkIntervalMs = 1000;

interface Watch {
  /** Its place in the configuration, as its URL may hold a password. */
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
    // A replica that falls further behind has no new fault.
    const state = fault?.replaceAll(/\d+/g, "") ?? "in use";
    if (state !== logged) {
      if (fault === undefined) logger?.info(`The replica ${name} is in use.`);
      else logger?.warn(`The replica ${name} is passed over. ${fault}`);
    }
    logged = state;
  } while (await delay(checkIntervalMs, true, { signal, ref: false }).catch(() => false));
}
