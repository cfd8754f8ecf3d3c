import { setTimeout as delay } from "node:timers/promises";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { sql, type Cell, type Sql } from "../../../sql/sql.js";
import type { Connection } from "../connections/connection.js";

/** A place in the write-ahead log. Offsets can be compared only within one cluster and one timeline. */
export interface LogPosition {
  /** Names the cluster and the database. */
  readonly origin: string;
  readonly timeline: number;
  readonly offset: bigint;
}

const origin = sql`(select system_identifier from pg_catalog.pg_control_system()) || '/' || pg_catalog.current_database()`;

// Replicas get only what is flushed, which holds every commit unless commits do not wait for the disk.
// At the start of a page, the insert position lies past the page's header, where no replay ever stops.
const committed = sql`select ${origin},
  ('x' || pg_catalog.left(pg_catalog.pg_walfile_name(pg_catalog.pg_current_wal_insert_lsn()), 8))::bit(32)::int4,
  case when pg_catalog.current_setting('synchronous_commit') = 'off' then (
    select inserted - case when inserted % bytes_per_wal_segment = 40 then 40
      when inserted % wal_block_size = 24 then 24 else 0 end
    from pg_catalog.pg_control_init(),
      pg_catalog.pg_wal_lsn_diff(pg_catalog.pg_current_wal_insert_lsn(), '0/0') as inserted
  ) else pg_catalog.pg_current_wal_flush_lsn() - '0/0' end`;

const replayedOffset = sql`case when pg_catalog.pg_is_in_recovery() then pg_catalog.pg_last_wal_replay_lsn() - '0/0' end`;

// The receiver knows of a new timeline first, but tells only members of pg_read_all_stats.
const replayed = sql`select ${origin}, greatest(
    (select received_tli from pg_catalog.pg_stat_wal_receiver),
    (select min_recovery_end_timeline from pg_catalog.pg_control_recovery()),
    (select timeline_id from pg_catalog.pg_control_checkpoint())
  ), ${replayedOffset}`;

const replayedOnly = sql`select ${replayedOffset}`;

function readOffset(cell: Cell | undefined): bigint {
  if (typeof cell === "string") return BigInt(cell);
  throw new RowgateError("UNAVAILABLE", "It is not a standby: it has been promoted, or never was one.");
}

async function ask(connection: Connection, statement: Sql): Promise<Cell[]> {
  return (await connection.send([{ statement }])).rows[0] ?? [];
}

function readPosition(row: Cell[]): LogPosition {
  return { origin: String(row[0]), timeline: Number(row[1]), offset: readOffset(row[2]) };
}

/** On the primary: a position at or after every commit that it has acknowledged. */
export async function committedPosition(connection: Connection): Promise<LogPosition> {
  return readPosition(await ask(connection, committed));
}

/** On a replica: how far it has replayed. With `earlier`, from the same connection, it asks for less. */
export async function replayedPosition(connection: Connection, earlier?: LogPosition): Promise<LogPosition> {
  if (!earlier) return readPosition(await ask(connection, replayed));
  return { ...earlier, offset: readOffset((await ask(connection, replayedOnly))[0]) };
}

export function checkSameHistory(replica: LogPosition, primary: LogPosition): void {
  if (replica.origin !== primary.origin) {
    throw new RowgateError("UNAVAILABLE", "It holds another cluster or another database than the primary.");
  }
  if (replica.timeline !== primary.timeline) {
    const message = `It is on timeline ${replica.timeline}, and the primary is on ${primary.timeline}.`;
    throw new RowgateError("UNAVAILABLE", message);
  }
}

/**
 * The last replay position seen on each connection. It is not kept per replica, because a restarted server may
 * be further back and one host name may lead to several servers.
 */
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
    // A connection through a pooler (it has a prelude) survives a server restart, so its position is not
    // remembered.
    if (connection.prelude.length === 0) lastSeen.set(connection, seen);
    if (seen.offset >= target.offset) return 0n;
    if (remainingMs <= 0) return target.offset - seen.offset;
    await delay(Math.min(pauseMs, remainingMs));
  }
}
