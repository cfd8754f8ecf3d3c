import { setTimeout as sleep } from "node:timers/promises";
import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Lifetime } from "../../lifetime.js";
import { Busy } from "./connection.js";

const longestPauseMs = 20;
/** How long work without a deadline waits for a lock. */
const longestWaitMs = 60_000;
const locked = "Another program or a long request holds a lock on the database.";

/** Tries again while the database is locked, leaving the event loop free. */
export async function whenFree<Result>(
  lifetime: Lifetime,
  attempt: () => Result | Promise<Result>,
): Promise<Result> {
  for (let waited = 0, pause = 1; ; waited += pause, pause = Math.min(pause * 2, longestPauseMs)) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Busy)) throw error;
    }
    if (lifetime.deadline === Infinity && waited >= longestWaitMs) {
      throw new RowgateError("UNAVAILABLE", `${locked} Try again when it has finished.`);
    }
    await sleep(pause);
    const { reason } = lifetime;
    if (reason)
      throw reason.code === "TIMEOUT" ? new RowgateError("TIMEOUT", `${reason.message} ${locked}`) : reason;
  }
}
