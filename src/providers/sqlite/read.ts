import { sql } from "../../sql/sql.js";
import type { ReadOptions } from "../provider.js";
import type { Session } from "../session.js";
import { labelled, type Statement } from "../statement.js";
import { attempt, type Command } from "./connections/attempt.js";
import { Overrun, type Connection } from "./connections/connection.js";
import type { Connections } from "./connections/connections.js";
import type { Pool } from "./connections/pool.js";
import { SqliteSession } from "./session.js";

/** How long a read may hold the event loop before it is moved to a child process. */
const maxBlockingMs = 100;

const begin = sql`begin`;
/** `begin` takes no lock, and a cursor cannot wait for one. */
const takeSnapshot = sql`select 1 from sqlite_schema limit 1`;

/** Takes its connection at the first statement, which tells whether a child must run it. */
class ReadSession extends SqliteSession {
  /** Whether the work must start again in a child. */
  overran = false;
  #pool: Pool<Connection> | undefined;
  #connection: Connection | undefined;
  #opening: Promise<Connection> | undefined;
  #ended = false;

  constructor(
    protected override readonly options: ReadOptions,
    private readonly connections: Connections,
    private inChild: boolean,
  ) {
    super(options);
  }

  protected async perform<Result>(statement: Statement, command: Command<Result>): Promise<Result> {
    const { text, opaque } = statement;
    const { lifetime, streaming } = this.options;
    const { slowTexts } = this.connections;
    const mayMove = !streaming && !this.inChild;
    if (!this.inChild && (opaque || (mayMove && slowTexts.has(text)))) {
      if (!this.#pool) this.inChild = true;
      else if (mayMove) {
        this.overran = true;
        throw new Overrun();
      }
    }
    const connection = this.#connection ?? this.#takeIdle() ?? (await (this.#opening ??= this.#open()));
    try {
      const guarded: Command<Result> = (own) => {
        this.#throwIfEnded();
        return command(own);
      };
      const reply = attempt(connection, lifetime, guarded, mayMove ? maxBlockingMs : Infinity);
      if (!(reply instanceof Promise)) return reply;
      const result = await reply;
      if ((connection.tookMs ?? 0) < maxBlockingMs / 2) slowTexts.delete(text);
      return result;
    } catch (error) {
      if (error instanceof Overrun) {
        this.overran = true;
        slowTexts.set(text, true);
      }
      throw labelled(error, statement);
    }
  }

  end(): Promise<void> | undefined {
    this.#ended = true;
    return this.#connection && this.#release(this.#connection);
  }

  #throwIfEnded(): void {
    if (this.#ended) throw new Error("The read has ended");
  }

  #takeIdle(): Connection | undefined {
    if (this.#pool || this.#ended || this.inChild || this.options.streaming) return undefined;
    const pool = this.connections.readers.local;
    const connection = pool.takeIdle();
    if (!connection) return undefined;
    this.#pool = pool;
    this.#connection = connection;
    if (this.options.snapshot) connection.run(begin);
    return connection;
  }

  async #open(): Promise<Connection> {
    const { lifetime, snapshot, streaming } = this.options;
    const pools = streaming ? this.connections.streamers : this.connections.readers;
    this.#pool = this.inChild ? pools.child : pools.local;
    const connection = await this.#pool.take(lifetime);
    try {
      if (snapshot || streaming) await attempt(connection, lifetime, (own) => own.run(begin));
      if (streaming) await attempt(connection, lifetime, (own) => own.rows(takeSnapshot));
      this.#throwIfEnded();
      return (this.#connection = connection);
    } catch (error) {
      await this.#release(connection);
      throw error;
    }
  }

  #release(connection: Connection): Promise<void> | undefined {
    const give = (): void => this.#pool?.give(connection);
    connection.interrupt();
    try {
      const finished = connection.inTransaction && connection.finish("rollback");
      if (finished instanceof Promise) return finished.then(give, give);
    } catch {
      // The pool closes a connection that is left in a transaction.
    }
    give();
    return undefined;
  }
}

export async function read<Result>(
  connections: Connections,
  options: ReadOptions,
  work: (session: Session) => Promise<Result>,
  inChild = false,
): Promise<Result> {
  const session = new ReadSession(options, connections, inChild);
  try {
    // Only streaming work waits for anything but its statements.
    const result = await (options.streaming ? options.lifetime.race(work(session)) : work(session));
    if (!session.overran) return result;
  } catch (error) {
    if (!session.overran) throw error;
  } finally {
    const ending = session.end();
    if (ending) await ending;
  }
  return read(connections, options, work, true);
}
