import { RowgateError } from "../../../errors/rowgate-error.js";
import { bind, sql, type Cell, type Sql } from "../../../sql/sql.js";
import { stringifyExactJson } from "../../../values/exact-json.js";
import type { SessionOptions } from "../../provider.js";
import { labelled, type Statement } from "../../statement.js";
import { checkParameters, type Reply, type Step } from "./batch.js";
import type { Connection } from "./connection.js";
import type { ConstraintIndex } from "../errors/constraint-index.js";
import type { Pool } from "./pool.js";
import { isStaleStatement, translateError } from "../errors/translate-error.js";
import type { TypeCatalog } from "../schema/type-catalog.js";

/** What all the work on one database shares. */
export interface Shared {
  readonly pool: Pool;
  types: TypeCatalog;
  constraints: ConstraintIndex;
}

/** `autocommit` turns into `write` at the first statement that does not stand alone. */
export type Mode = "read" | "snapshot" | "write" | "autocommit";

const beginnings: Partial<Record<Mode, Step>> = {
  snapshot: { statement: sql`begin isolation level repeatable read, read only` },
  write: { statement: sql`begin` },
};
const commit: Step = { statement: sql`commit` };
const rollback: Step = { statement: sql`rollback` };

/** The number of rows that a statement changed, from a tag such as "UPDATE 3". */
export function rowsChanged({ tag }: Reply): number {
  return Number(/^(?:INSERT 0|UPDATE|DELETE|MERGE) (\d+)$/.exec(tag)?.[1] ?? 0);
}

function assumeIdentity({ role, claims }: NonNullable<SessionOptions["identity"]>): Step {
  // To PostgreSQL, the role "none" means the connecting user.
  if (role === "none" || role === "" || role.includes("\0")) {
    throw new RowgateError("FORBIDDEN", "The request's role is not a database role.");
  }
  const statement = sql`select pg_catalog.set_config('role', ${bind(role)}, true),
    pg_catalog.set_config('request.jwt.claims', ${bind(stringifyExactJson(claims))}, true)`;
  return { statement };
}

function outcomeUnknown(cause: unknown): RowgateError {
  const message =
    "The connection to the database broke while the edit was being saved. Read the data to see whether it was.";
  return new RowgateError("OUTCOME_UNKNOWN", message, { cause });
}

/** One piece of work's use of a connection. Its transaction begins with its first statement. */
export class Lease {
  /** Whether a write is known to be committed. */
  committed = false;
  #inTransaction = false;
  #committing = false;
  #ended = false;
  #unsettled = 0;
  #last: Promise<unknown> | undefined;
  #ahead: readonly Step[] = [];

  constructor(
    readonly shared: Shared,
    readonly connection: Connection,
    readonly options: SessionOptions,
    private mode: Mode,
  ) {}

  /** Settles as `work` does, or with the lifetime's reason. The connection then goes back to the pool. */
  run<Result>(work: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const ending =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome) => {
          stopListening();
          this.#end();
          settle(outcome);
        };
      const fail = ending(reject);
      const stopListening = this.options.lifetime.onEnd((reason) => {
        // Only the database's answer tells whether a commit that is under way took place.
        if (this.#committing) void this.connection.cancel();
        else if (!this.committed) fail(reason);
      });
      try {
        this.options.lifetime.throwIfEnded();
        work().then(ending(resolve), fail);
      } catch (error) {
        fail(error);
      }
    });
  }

  /** For what cannot be done in statements that each commit by themselves. */
  needTransaction(): void {
    if (this.mode === "autocommit") this.mode = "write";
    if (this.mode === "read") this.mode = "snapshot";
  }

  /** Whether a statement that stands alone would still commit by itself. */
  get mayAutocommit(): boolean {
    return this.mode === "autocommit";
  }

  /** Has statements whose rows nobody needs run just before the next one, in the same round trip. */
  sendAhead(...statements: readonly Sql[]): void {
    this.needTransaction();
    this.#ahead = [...this.#ahead, ...statements.map((statement) => ({ statement }))];
  }

  async rows(statement: Statement): Promise<Cell[][]> {
    return (await this.send({ statement }, this.options.maxBytes)).rows;
  }

  /** Calls that overlap take turns. */
  send(step: Step, maxBytes?: number): Promise<Reply> {
    const start = (): Promise<Reply> => this.#send(step, maxBytes);
    const reply = this.#unsettled++ === 0 || !this.#last ? start() : this.#last.then(start, start);
    this.#last = reply;
    return reply;
  }

  async commit(): Promise<void> {
    if (this.#inTransaction) {
      const { tag } = await this.send(commit);
      if (tag !== "COMMIT") {
        const message = "Nothing was saved, because a statement failed and its error was caught and ignored.";
        throw new RowgateError("INTERNAL", message);
      }
    } else if (!this.committed) {
      this.options.lifetime.throwIfEnded();
    }
    this.committed = true;
  }

  async #send(step: Step, maxBytes: number | undefined): Promise<Reply> {
    const isFirst = !this.#inTransaction;
    if (this.mayAutocommit && !step.statement?.intent?.standsAlone) this.needTransaction();
    const commits = step === commit || this.mayAutocommit;
    const ahead = this.#ahead;
    const wasConnected = !this.connection.broken;
    try {
      for (let attempt = 0; ; attempt++) {
        const steps = this.#stepsFor(step, ahead);
        this.#ahead = [];
        this.#committing = commits;
        try {
          // What has been committed cannot be refused for its size.
          const limit = commits ? undefined : maxBytes;
          const reply = await (this.options.lifetime.deadline === Infinity
            ? this.connection.send(steps, limit)
            : this.connection.sendTimed(steps, limit));
          if (step === commit) this.#inTransaction = false;
          else if (commits && rowsChanged(reply) > 0) this.committed = true;
          return reply;
        } catch (error) {
          if (!isStaleStatement(error)) throw error;
          this.shared.pool.forgetStatements();
          if (!isFirst || attempt > 0) throw error;
          await this.#rollBack();
        }
      }
    } catch (error) {
      const mayBeSaved = this.committed || (commits && wasConnected);
      if (mayBeSaved && this.connection.broken) throw outcomeUnknown(error);
      const isWrite = this.mode === "write" || this.mode === "autocommit";
      const context = { isWrite, statement: step.statement, constraints: this.shared.constraints };
      throw labelled(this.options.lifetime.reason ?? translateError(error, context), step.statement);
    } finally {
      this.#committing = false;
      this.#unsettled--;
    }
  }

  #stepsFor(step: Step, ahead: readonly Step[]): Step[] {
    if (!this.committed) this.options.lifetime.throwIfEnded();
    if (this.#ended) throw new Error("The transaction has ended. Await every query before returning.");
    if (step.statement) checkParameters(step.statement);
    step.earlier?.forEach(checkParameters);
    if (this.#inTransaction) return [...ahead, step];
    const { identity } = this.options;
    const steps = [...this.connection.prelude];
    if (identity) steps.push(assumeIdentity(identity));
    const beginning = beginnings[this.mode];
    if (beginning) {
      steps.unshift(beginning);
      this.#inTransaction = true;
    }
    steps.push(...ahead, step);
    return steps;
  }

  async #rollBack(): Promise<void> {
    if (!this.#inTransaction) return;
    this.#inTransaction = false;
    await this.connection.send([rollback]);
  }

  #end(): void {
    if (this.#ended) return;
    this.#ended = true;
    if (this.#unsettled === 0 && !this.#inTransaction) this.shared.pool.release(this.connection);
    else void this.#cleanUp();
  }

  /** The caller does not wait for this. */
  async #cleanUp(): Promise<void> {
    try {
      if (this.#unsettled > 0) {
        await this.connection.cancel();
        await this.#last?.catch(() => undefined);
      }
      await this.#rollBack();
    } catch {
      this.connection.destroy();
    }
    this.shared.pool.release(this.connection);
  }
}
