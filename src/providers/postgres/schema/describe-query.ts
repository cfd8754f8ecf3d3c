import pg from "pg";
import type { ColumnInfo } from "../../../catalog/table-info.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { sql, type Sql } from "../../../sql/sql.js";
import { refuseTransactionControl } from "../connections/classify-statement.js";
import { columnType } from "./column-type.js";
import type { Lease } from "../connections/lease.js";
import { PostgresSession } from "../session.js";

/** Compiles the operator's SQL without running it. A refusal carries the server's own words. */
export async function describeStatement(lease: Lease, statement: Sql): Promise<readonly pg.FieldDef[]> {
  refuseTransactionControl(statement);
  try {
    return (await lease.send({ statement, once: true, describe: "only" })).fields;
  } catch (error) {
    const cause = error instanceof RowgateError ? error.cause : error;
    if (!(cause instanceof pg.DatabaseError) || lease.connection.broken) throw error;
    const message = `PostgreSQL refuses the SQL: ${cause.message}.${cause.hint ? ` ${cause.hint}` : ""}`;
    throw new RowgateError("BAD_CONFIGURATION", message, { cause });
  }
}

export async function describeQuery(lease: Lease, query: Sql): Promise<ColumnInfo[]> {
  // On its own first, so that a mistake in it is reported as the operator wrote it.
  await describeStatement(lease, query);
  const fields = await describeStatement(lease, sql`select * from (${query}) as query`).catch(
    (error: unknown) => {
      if (!(error instanceof RowgateError) || error.code !== "BAD_CONFIGURATION") throw error;
      const message = "A query must be one SELECT that only reads. Put SQL that writes under `statements`.";
      throw new RowgateError("BAD_CONFIGURATION", message, { cause: error });
    },
  );
  const repeated = fields.find(({ name }, index) => fields.findIndex((other) => other.name === name) < index);
  if (repeated) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      `Two columns are named "${repeated.name}". Rename one with AS.`,
    );
  }
  const { types } = lease.shared;
  await types.load(
    new PostgresSession(lease),
    fields.map((field) => String(field.dataTypeID)),
  );
  return fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
    name,
    ...columnType(types, String(dataTypeID), dataTypeModifier, { collation: "loose" }),
    nullable: true,
    generated: false,
  }));
}
