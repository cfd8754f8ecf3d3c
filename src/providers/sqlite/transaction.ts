import type { Column, Model } from "../../catalog/model.js";
import { bind, identifier, join, sql, type Cell, type Sql } from "../../sql/sql.js";
import type { SessionOptions, Transaction } from "../provider.js";
import { attempt, type Command } from "./connections/attempt.js";
import type { Connection } from "./connections/connection.js";
import { SqliteSession } from "./session.js";

/** More cells in one insert gain nothing. */
const cellsPerInsert = 500;

export class SqliteTransaction extends SqliteSession implements Transaction {
  #ended = false;
  /** The error with which the engine rolled back by itself. */
  #failure: { readonly reason: unknown } | undefined;

  constructor(
    options: SessionOptions,
    private readonly connection: Connection,
  ) {
    super(options);
  }

  protected async perform<Result>(_statement: Sql, command: Command<Result>): Promise<Result> {
    try {
      const result = attempt(this.connection, this.options.lifetime, (connection) => {
        this.throwIfEnded();
        return command(connection);
      });
      return result instanceof Promise ? await result : result;
    } catch (reason) {
      // RAISE(ROLLBACK) or a full disk ends the transaction, and a later statement would commit by itself.
      if (!this.connection.inTransaction) this.#failure ??= { reason };
      throw reason;
    }
  }

  throwIfEnded(): void {
    if (this.#failure) throw this.#failure.reason;
    if (this.#ended) throw this.options.lifetime.reason ?? new Error("The transaction has ended");
  }

  end(): void {
    this.#ended = true;
  }

  run(statement: Sql): Promise<number> {
    return this.perform(statement, (connection) => connection.run(statement));
  }

  async insertMany(
    model: Model,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<void> {
    const table = identifier(model.table.name);
    if (columns.length === 0) {
      for (let left = rows.length; left > 0; left--) await this.run(sql`insert into ${table} default values`);
      return;
    }
    const head = sql`insert into ${table} (${join(columns.map(({ info }) => identifier(info.name)))}) values `;
    const tuple = sql`(${join(columns.map(() => bind(null)))})`.text;
    const many = Math.ceil(cellsPerInsert / columns.length);
    // Two texts serve any number of rows, so that the cache of prepared statements is not flooded.
    const [manyText, oneText] = [head.text + Array(many).fill(tuple).join(), head.text + tuple];
    for (let start = 0; start < rows.length;) {
      const isMany = rows.length - start >= many;
      const values = ([] as Cell[]).concat(...rows.slice(start, (start += isMany ? many : 1)));
      await this.perform(head, (connection) => connection.run({ text: isMany ? manyText : oneText, values }));
    }
  }

  async savepoint<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.run(sql`savepoint rowgate`);
    try {
      return await work();
    } catch (error) {
      await this.run(sql`rollback to rowgate`);
      throw error;
    } finally {
      await this.run(sql`release rowgate`);
    }
  }

  /** The setting ends with the transaction. */
  async deferForeignKeys(): Promise<void> {
    await this.run(sql`pragma defer_foreign_keys = on`);
  }

  /** SQLite always picks a key above the greatest. */
  advanceGeneratedKeys(): Promise<void> {
    return this.perform(sql``, () => undefined);
  }

  /** Blobs are kept in their rows. */
  releaseBlobs(): Promise<void> {
    return this.perform(sql``, () => undefined);
  }
}
