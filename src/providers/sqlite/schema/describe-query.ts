import type { Statement } from "better-sqlite3";
import type { ColumnInfo } from "../../../catalog/table-info.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { spell, sql, type Sql } from "../../../sql/sql.js";
import { refuseControl } from "../values/records.js";
import { describeSelect } from "./describe-select.js";
import type { Inspector } from "./inspector.js";

/** The driver's own message, which is the best description of a mistake in configured SQL. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? error.cause.message : error.message;
}

async function compile(inspector: Inspector, statement: Sql): Promise<Statement> {
  refuseControl(statement);
  try {
    return await inspector.use((database) =>
      database.prepare(spell(statement.text, () => "?")).bind(statement.values),
    );
  } catch (cause) {
    throw new RowgateError("BAD_CONFIGURATION", `SQLite refuses the SQL: ${reasonOf(cause)}.`, { cause });
  }
}

export async function checkStatement(inspector: Inspector, statement: Sql): Promise<void> {
  await compile(inspector, statement);
}

export async function describeQuery(inspector: Inspector, query: Sql): Promise<readonly ColumnInfo[]> {
  const compiled = await compile(inspector, query);
  if (!compiled.readonly || !compiled.reader) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      "A query may only read. Put SQL that writes under `statements`.",
    );
  }
  const names = compiled.columns().map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) {
    throw new RowgateError("BAD_CONFIGURATION", `Two columns are named "${repeated}". Rename one with AS.`);
  }
  return describeSelect(inspector, sql`(${query})`, query.text);
}
