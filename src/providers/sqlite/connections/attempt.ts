import type { Lifetime } from "../../lifetime.js";
import { Busy, Overrun, type Connection } from "./connection.js";
import { whenFree } from "./when-free.js";

export type Command<Result> = (connection: Connection) => Result | Promise<Result>;

async function awaitChild<Result>(
  connection: Connection,
  lifetime: Lifetime,
  reply: Promise<Result>,
): Promise<Result> {
  try {
    return await lifetime.race(reply);
  } catch (error) {
    if (lifetime.reason) connection.interrupt();
    throw error;
  }
}

function once<Result>(
  connection: Connection,
  lifetime: Lifetime,
  command: Command<Result>,
  maxBlockingMs: number,
): Result | Promise<Result> {
  lifetime.throwIfEnded();
  connection.stopAt = Math.min(lifetime.deadline, performance.now() + maxBlockingMs);
  try {
    const result = command(connection);
    return result instanceof Promise ? awaitChild(connection, lifetime, result) : result;
  } catch (error) {
    throw (error instanceof Overrun && lifetime.reason) || error;
  }
}

/**
 * Runs a command within a lifetime, and retries while the database is locked. It returns no promise if a local
 * connection answers at once. A local statement that runs for longer than `maxBlockingMs` throws `Overrun`.
 */
export function attempt<Result>(
  connection: Connection,
  lifetime: Lifetime,
  command: Command<Result>,
  maxBlockingMs = Infinity,
): Result | Promise<Result> {
  const again = (): Result | Promise<Result> => once(connection, lifetime, command, maxBlockingMs);
  const retry = (error: unknown): Promise<Result> => {
    if (error instanceof Busy) return whenFree(lifetime, again);
    throw error;
  };
  try {
    const result = again();
    return result instanceof Promise ? result.catch(retry) : result;
  } catch (error) {
    return retry(error);
  }
}
