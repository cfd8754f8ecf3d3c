import { setTimeout as delay } from "node:timers/promises";
import type { Connection } from "../connections/connection.js";
import { checkSameHistory, replayedPosition, type LogPosition } from "./log-position.js";

/** By connection, not by replica: a restarted server may be further back, and one name may stand for several. */
const lastSeen = new WeakMap<Connection, LogPosition>();

/** Whether the server at the end of `connection` is already known to have replayed up to `target`. */
export function hasReached(connection: Connection, target: LogPosition): boolean {
  const seen = lastSeen.get(connection);
  return seen?.origin === target.origin && seen.timeline === target.timeline && seen.offset >= target.offset;
}

/** Waits up to `waitMs` for a replica to replay up to `target`, and returns the bytes that it still lacks. */
export async function catchUp(connection: Connection, target: LogPosition, waitMs: number): Promise<bigint> {
  const deadline = performance.now() + waitMs;
  let seen = lastSeen.get(connection);
  if (seen?.timeline !== target.timeline) seen = undefined;
  for (let pauseMs = 1; ; pauseMs *= 2) {
    const remainingMs = deadline - performance.now();
    seen = await replayedPosition(connection, seen);
    checkSameHistory(seen, target);
    // A connection to a pooler, which has a prelude, outlives the server's restart.
    if (connection.prelude.length === 0) lastSeen.set(connection, seen);
    if (seen.offset >= target.offset) return 0n;
    if (remainingMs <= 0) return target.offset - seen.offset;
    await delay(Math.min(pauseMs, remainingMs));
  }
}
