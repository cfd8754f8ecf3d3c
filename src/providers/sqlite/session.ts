import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cell, Sql } from "../../sql/sql.js";
import type { SessionOptions } from "../provider.js";
import type { Session } from "../session.js";
import type { Command } from "./connections/attempt.js";
import { refuseControl, toRecords } from "./values/records.js";
import { failHookSql, failSelect } from "./errors/translate-error.js";

/** What reads and writes share. They differ in how they find a connection. */
export abstract class SqliteSession implements Session {
  constructor(protected readonly options: SessionOptions) {}

  /** Runs a command that concerns `statement`, within the lifetime. */
  protected abstract perform<Result>(statement: Sql, command: Command<Result>): Promise<Result>;

  rows(statement: Sql): Promise<Cell[][]> {
    const rows = this.perform(statement, (connection) => connection.rows(statement, this.options.maxBytes));
    return statement.opaque ? rows.catch((error: unknown) => failSelect(statement, error)) : rows;
  }

  async *stream(statement: Sql, batchSize: number): AsyncIterable<Cell[][]> {
    const cursor = await this.perform(statement, (connection) => connection.openCursor(statement));
    try {
      for (;;) {
        const rows = await this.perform(statement, (connection) => connection.fetch(cursor, batchSize)).catch(
          (error: unknown) => failSelect(statement, error),
        );
        if (rows.length === 0) return;
        yield rows;
        await nextTurn();
      }
    } finally {
      // This fails only once the session has ended, which closes its cursors.
      await this.perform(statement, (connection) => connection.closeCursor(cursor)).catch(() => undefined);
    }
  }

  async records(statement: Sql): Promise<Record<string, unknown>[]> {
    refuseControl(statement);
    const { maxBytes } = this.options;
    return toRecords(
      await this.perform(statement, (connection) => connection.describedRows(statement, maxBytes)).catch(
        failHookSql,
      ),
    );
  }
}
