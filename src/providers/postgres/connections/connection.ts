import { setTimeout as delay } from "node:timers/promises";
import pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { sql, type Sql } from "../../../sql/sql.js";
import { Batch, type Reply, type Step } from "./batch.js";
import type { Connected, Connector } from "./connector.js";
import { backendKeyOf, socketOf } from "./pg-internals.js";
import { StatementCache } from "./statement-cache.js";

const setUpTimeoutMs = 10_000;
const cancelAttempts = 4;
const cancelWaitMs = 500;
const oldestVersion = 13;

const identifyServer: Step = {
  statement: sql`select pg_catalog.pg_backend_pid(), pg_catalog.current_setting('server_version_num')`,
};

/**
 * Fixes how values are spelt. TimeZone and lc_monetary decide what they mean, so those are left alone.
 * JIT is off, as compiling a nested statement at every run can take longer than running it. Bound values
 * are masked in errors, which `failedParameter` relies on.
 */
function setUp(local: Sql): Step {
  const statement = sql`select pg_catalog.set_config('DateStyle', 'ISO', ${local}),
    pg_catalog.set_config('IntervalStyle', 'iso_8601', ${local}),
    pg_catalog.set_config('extra_float_digits', '3', ${local}),
    pg_catalog.set_config('bytea_output', 'hex', ${local}),
    pg_catalog.set_config('log_parameter_max_length_on_error', '0', ${local}),
    pg_catalog.set_config('jit', 'off', ${local})`;
  return { statement };
}

/** The connection broke, so what it was doing may or may not have been done. */
class ConnectionLost extends RowgateError {
  constructor(cause: unknown) {
    super("UNAVAILABLE", "The connection to the database was lost. Try again.", { cause });
  }
}

/** Whether the server closes the connection after this error. The severity is translated, so go by the code. */
function endsSession({ code = "" }: pg.DatabaseError): boolean {
  return code.startsWith("08") || code.startsWith("57P") || code === "25P03" || code === "25P04";
}

/** One connection, which runs one batch at a time. */
export class Connection {
  readonly statements = new StatementCache();
  /** Steps to send at the start of every transaction, explicit or not. Only a connection to a pooler has any. */
  prelude: readonly Step[] = [];
  /** Once false, the pool closes it instead of lending it again. */
  reusable = true;
  #failure: Error | undefined;
  #batch: Batch | undefined;
  #reply: Promise<unknown> | undefined;

  private constructor(
    private readonly client: pg.Client,
    private readonly requestCancel: Connected["requestCancel"],
    private readonly queryTimeoutMs: number,
  ) {
    client.on("error", (error) => {
      this.destroy(new ConnectionLost(error));
    });
  }

  static async open(connector: Connector, preparedStatements?: boolean): Promise<Connection> {
    const { client, requestCancel } = await connector.connect({ name: "rowgate" });
    const { queryTimeoutMs, isPooled } = connector.settings;
    const connection = new Connection(client, requestCancel, queryTimeoutMs);
    try {
      await connection.#start(preparedStatements ?? (isPooled ? false : undefined));
      return connection;
    } catch (error) {
      connection.destroy();
      if (!(error instanceof pg.DatabaseError)) throw error;
      const message = `PostgreSQL refused to set up the session: ${error.message}.`;
      throw new RowgateError("UNAVAILABLE", message, { cause: error });
    }
  }

  get broken(): boolean {
    return this.#failure !== undefined;
  }

  send(steps: readonly Step[], maxBytes = Infinity): Promise<Reply> {
    if (this.#failure) return Promise.reject(this.#failure);
    const reply = new Promise<Reply>((resolve, reject) => {
      const succeed = (result: Reply): void => {
        this.#batch = undefined;
        resolve(result);
      };
      this.#batch = new Batch(steps, this.statements, maxBytes, succeed, (error) => {
        this.#batch = undefined;
        this.statements.failBatch();
        if (!(error instanceof pg.DatabaseError) || endsSession(error))
          this.destroy(new ConnectionLost(error));
        reject(this.#failure ?? error);
      });
      this.client.query(this.#batch);
    });
    this.#reply = reply;
    return reply;
  }

  /** As `send`, but stopped after the connection string's `query_timeout`, if it has one. */
  sendTimed(steps: readonly Step[], maxBytes?: number): Promise<Reply> {
    const reply = this.send(steps, maxBytes);
    if (this.queryTimeoutMs === 0) return reply;
    let isOverdue = false;
    const timer = setTimeout(() => {
      isOverdue = true;
      void this.cancel();
    }, this.queryTimeoutMs);
    return reply
      .catch((cause: unknown) => {
        if (!isOverdue || !(cause instanceof pg.DatabaseError) || cause.code !== "57014") throw cause;
        const message = `A statement ran too long and was stopped: query_timeout is ${this.queryTimeoutMs} in the database URL.`;
        throw new RowgateError("TIMEOUT", message, { cause });
      })
      .finally(() => {
        clearTimeout(timer);
      });
  }

  /** Stops the running batch. A cancel request can arrive late, so nobody else gets this connection. */
  async cancel(): Promise<void> {
    const batch = this.#batch;
    if (!batch) return;
    this.reusable = false;
    const settled = this.#reply?.catch(() => undefined);
    // The server ignores a request that overtakes the statement.
    for (let attempt = 0; attempt < cancelAttempts && this.#batch === batch; attempt++) {
      this.requestCancel();
      await Promise.race([settled, delay(cancelWaitMs, undefined, { ref: false })]);
    }
    if (this.#batch === batch) this.destroy();
  }

  destroy(failure: Error = new ConnectionLost(undefined)): void {
    if (this.#failure) return;
    this.#failure = failure;
    this.reusable = false;
    socketOf(this.client).destroy();
    this.#batch?.handleError(failure);
  }

  async close(): Promise<void> {
    const giveUp = setTimeout(() => socketOf(this.client).destroy(), cancelWaitMs);
    await this.client.end();
    clearTimeout(giveUp);
  }

  async #start(preparedStatements: boolean | undefined): Promise<void> {
    socketOf(this.client).prependListener("data", (chunk: Buffer) => {
      const excess = this.#batch?.receive(chunk.length);
      if (excess) this.destroy(excess);
    });
    const giveUp = setTimeout(() => {
      this.destroy();
    }, setUpTimeoutMs);
    try {
      const { rows } = await this.send([identifyServer]);
      const [processId, version] = rows[0] ?? [];
      if (Number(version) < oldestVersion * 10_000) {
        throw new RowgateError(
          "BAD_CONFIGURATION",
          `Rowgate needs PostgreSQL ${String(oldestVersion)} or later.`,
        );
      }
      // A pooler makes up the process id that it announces, and may give each transaction another session.
      const pooled = Number(processId) !== backendKeyOf(this.client).processId;
      if (pooled) this.prelude = [setUp(sql`true`)];
      else await this.send([setUp(sql`false`)]);
      this.statements.enabled = preparedStatements ?? !pooled;
    } finally {
      clearTimeout(giveUp);
    }
  }
}
