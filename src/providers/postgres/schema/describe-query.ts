import pg from "pg";
import type { ColumnInfo } from "../../../catalog/table-info.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { sql, type Sql } from "../../../sql/sql.js";
import type { SessionOptions } from "../../provider.js";
import { refuseTransactionControl } from "../connections/classify-statement.js";
import { columnType } from "./column-type.js";
import type { Lease } from "../connections/lease.js";
import { PostgresSession } from "../session.js";

/** A role without USAGE on a schema is denied its objects or, by the search path, does not find them. */
const accessFaults = ["42501", "3F000", "42P01", "42883", "42704"];

/** How likely a refusal is to be about the SQL itself, and not about the role that tried it. */
function relevance({ cause }: RowgateError): number {
  const place = cause instanceof pg.DatabaseError ? accessFaults.indexOf(cause.code ?? "") : -1;
  return place < 0 ? accessFaults.length : place;
}

/**
 * Compiles named SQL as each role in turn, and last as the connecting user, until one succeeds. The
 * connecting user may have no grants of its own, and SQL that is meant for one role need not suit the others.
 */
export async function compileAsAnyRole<Result>(
  roles: readonly string[],
  compile: (identity: SessionOptions["identity"]) => Promise<Result>,
): Promise<Result> {
  const refusals: RowgateError[] = [];
  for (const identity of [...roles.map((role) => ({ role, claims: {} })), undefined]) {
    try {
      return await compile(identity);
    } catch (error) {
      if (!(error instanceof RowgateError) || error.code !== "BAD_CONFIGURATION") throw error;
      refusals.push(error);
    }
  }
  throw refusals.reduce((best, next) => (relevance(next) > relevance(best) ? next : best));
}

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
