import type { Column } from "../../catalog/model.js";
import type { TableInfo } from "../../catalog/table-info.js";
import { bind, identifier, join, sql, type Cell, type Sql } from "../../sql/sql.js";
import { compileWrite } from "../compile.js";
import type { SessionOptions } from "../provider.js";
import type { LockResult, Transaction, WriteResult } from "../session.js";
import { labelled, type ColumnExpression, type Select, type Statement, type Write } from "../statement.js";
import { attempt, type Command } from "./connections/attempt.js";
import type { Connection } from "./connections/connection.js";
import type { DatabaseFile } from "./connections/database-file.js";
import { sqliteDialect, sqliteGrammar } from "./dialect.js";
import { SqliteSession } from "./session.js";
import { asHex } from "./values/malformed-text.js";
import { tableNotesOf } from "./values/native.js";
import { writeVirtual } from "./write-virtual.js";

/** More cells in one insert gain nothing. */
const cellsPerInsert = 500;

const noColumns: ReadonlySet<string> = new Set();

const hexCells = new WeakMap<ColumnExpression, ColumnExpression>();

/** A write cannot be run again to learn whether the driver altered a text, so it gives the bytes at once. */
function inHex(cell: ColumnExpression): ColumnExpression {
  let hex = hexCells.get(cell);
  if (!hex) hexCells.set(cell, (hex = { column: cell.column, express: (bare) => asHex(cell.express(bare)) }));
  return hex;
}

export class SqliteTransaction extends SqliteSession implements Transaction {
  #ended = false;
  /** The error with which the engine rolled back by itself. */
  #failure: { readonly reason: unknown } | undefined;

  constructor(
    options: SessionOptions,
    private readonly connection: Connection,
    private readonly file: DatabaseFile,
  ) {
    super(options);
  }

  protected async perform<Result>(statement: Statement, command: Command<Result>): Promise<Result> {
    try {
      const result = attempt(this.connection, this.options.lifetime, (connection) => {
        this.throwIfEnded();
        return this.file.change(() => command(connection));
      });
      return result instanceof Promise ? await result : result;
    } catch (reason) {
      // RAISE(ROLLBACK) or a full disk ends the transaction, and a later statement would commit by itself.
      if (!this.connection.inTransaction) this.#failure ??= { reason };
      throw labelled(reason, statement);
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

  async write(write: Write): Promise<WriteResult> {
    const { table, verb, returning = [] } = write;
    const before = table.triggeredBy.includes(verb) ? await this.#totalChanges() : undefined;
    let count: number;
    let rows: Cell[][] = [];
    if (returning.length === 0) {
      count = await this.run(compileWrite(sqliteGrammar, write));
    } else if (table.rowAddress && tableNotesOf(table).isVirtual) {
      ({ count, rows } = await writeVirtual(this, write, table.rowAddress.name));
    } else {
      const statement = compileWrite(sqliteGrammar, { ...write, returning: returning.map(inHex) });
      rows = await this.perform(statement, (connection) =>
        connection.hexRows(statement, this.options.maxBytes),
      );
      count = rows.length;
    }
    return {
      count,
      rows,
      wroteElsewhere: async () => before !== undefined && (await this.#totalChanges()) > before + count,
    };
  }

  /** Unlike a statement's own count, this includes what triggers write. */
  async #totalChanges(): Promise<number> {
    return Number((await this.rows(sql`select total_changes()`))[0]?.[0]);
  }

  /** A write transaction already holds the only write lock. */
  async lock(select: Select): Promise<LockResult> {
    return { rows: await this.rows(sqliteDialect.select(select)) };
  }

  /** SQLite has no grants. */
  unreadable(): Promise<ReadonlySet<string>> {
    return Promise.resolve(noColumns);
  }

  async insertMany(
    { name }: TableInfo,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<number> {
    const table = identifier(name);
    let count = 0;
    if (columns.length === 0) {
      for (let left = rows.length; left > 0; left--)
        count += await this.run(sql`insert into ${table} default values`);
      return count;
    }
    const head = sql`insert into ${table} (${join(columns.map(({ info }) => identifier(info.name)))}) values `;
    const tuple = sql`(${join(columns.map(() => bind(null)))})`.text;
    const many = Math.ceil(cellsPerInsert / columns.length);
    // Two texts serve any number of rows, so that the cache of prepared statements is not flooded.
    const [manyText, oneText] = [head.text + Array(many).fill(tuple).join(), head.text + tuple];
    for (let start = 0; start < rows.length;) {
      const isMany = rows.length - start >= many;
      const values = ([] as Cell[]).concat(...rows.slice(start, (start += isMany ? many : 1)));
      const text = isMany ? manyText : oneText;
      count += await this.perform(head, (connection) => connection.run({ text, values }));
    }
    return count;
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
