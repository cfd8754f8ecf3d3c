import type { Cell, Sql } from "../../sql/sql.js";
import { plainValue } from "../../values/codecs.js";
import type { Session } from "../session.js";
import type { Statement } from "../statement.js";
import { changesSession, refuseTransactionControl } from "./connections/classify-statement.js";
import { columnType } from "./schema/column-type.js";
import type { Lease } from "./connections/lease.js";
import { textDecoder } from "./codecs/text-decoder.js";
import { failHookSql } from "./errors/translate-error.js";

let portalCount = 0;

export class PostgresSession implements Session {
  constructor(protected readonly lease: Lease) {}

  rows(statement: Statement): Promise<Cell[][]> {
    return this.lease.rows(statement);
  }

  async *stream(statement: Statement, batchSize: number): AsyncIterable<Cell[][]> {
    this.lease.needTransaction();
    const next = { portal: `rowgate_${String(++portalCount)}`, rowLimit: batchSize };
    try {
      let reply = await this.lease.send({ ...next, statement, once: true });
      while (reply.rows.length > 0) {
        yield reply.rows;
        if (reply.tag !== "") return;
        reply = await this.lease.send(next);
      }
    } finally {
      this.lease.connection.statements.closePortal(next.portal);
    }
  }

  async records(statement: Sql): Promise<Record<string, unknown>[]> {
    const { lease } = this;
    refuseTransactionControl(statement);
    if (changesSession(statement)) lease.connection.reusable = false;
    const { rows, fields } = await lease
      .send({ statement, once: true, describe: "also" }, lease.options.maxBytes)
      .catch(failHookSql);
    const { types } = lease.shared;
    await types.load(
      this,
      fields.map((field) => String(field.dataTypeID)),
    );
    const readers = fields.map(({ name, dataTypeID, dataTypeModifier }) => {
      const { type, native } = columnType(types, String(dataTypeID), dataTypeModifier, { oidIsNumber: true });
      return { name, decode: textDecoder(type, native) };
    });
    return rows.map((row) =>
      Object.fromEntries(
        readers.map(({ name, decode }, index) => {
          const cell = row[index] ?? null;
          return [name, cell === null ? null : plainValue(decode(cell))];
        }),
      ),
    );
  }
}
