import type { Cell, Sql } from "../../../sql/sql.js";
import { Lifetime } from "../../lifetime.js";
import type { ReadOptions } from "../../provider.js";
import type { Session } from "../../session.js";
import type { Lease } from "./lease.js";

type Read = <Result>(options: ReadOptions, work: (session: Session) => Promise<Result>) => Promise<Result>;

interface Lookup {
  readonly statement: Sql;
  readonly options: ReadOptions;
  readonly resolve: (rows: Cell[][] | Promise<Cell[][]>) => void;
}

const mostInOneTrip = 32;
/**
 * The longest that a shared round trip may take. It bounds how long one lookup's wait for a lock delays the
 * others.
 */
const tripTimeoutMs = 1000;

/**
 * Sends the lookups that arrive in one turn of the event loop in one round trip, which costs both sides
 * far more than a lookup does. If a trip fails in any way, each lookup goes again by itself.
 */
export function sharingTrips(readAlone: Read, lease: (options: ReadOptions) => Promise<Lease>): Read {
  let waiting: Lookup[] = [];

  function sendAlone({ statement, options, resolve }: Lookup): void {
    resolve(readAlone(options, (session) => session.rows(statement)));
  }

  async function sendTogether(lookups: readonly Lookup[], { statement, options }: Lookup): Promise<void> {
    const deadline = Math.min(...lookups.map((lookup) => lookup.options.lifetime.deadline));
    const lifetime = new Lifetime(Math.min(tripTimeoutMs, deadline - performance.now()));
    const leased = await lease({ lifetime, snapshot: false });
    const earlier = lookups.slice(0, -1).map((lookup) => lookup.statement);
    const { rows, earlierRows } = await leased.run(() =>
      leased.send({ statement, earlier }, options.maxBytes),
    );
    for (const [index, { resolve }] of lookups.entries()) resolve(earlierRows[index] ?? rows);
  }

  function flush(): void {
    const lookups = waiting;
    waiting = [];
    const last = lookups.at(-1);
    if (!last || lookups.length === 1) lookups.forEach(sendAlone);
    else {
      sendTogether(lookups, last).catch(() => {
        lookups.forEach(sendAlone);
      });
    }
  }

  return (options, work) => {
    // A shared trip is one transaction with one role, so a read with its own role and claims cannot join it.
    if (!options.isLookup || options.snapshot || options.identity) return readAlone(options, work);
    const rows = (statement: Sql): Promise<Cell[][]> =>
      new Promise((resolve) => {
        const count = waiting.push({ statement, options, resolve });
        if (count === 1) setImmediate(flush);
        else if (count === mostInOneTrip) flush();
      });
    return work({ rows, stream: onlyRows, records: onlyRows });
  };
}

function onlyRows(): never {
  throw new TypeError("A lookup is one call of rows");
}
