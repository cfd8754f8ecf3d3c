import { identifier, sql, type Cell, type Sql } from "../../sql/sql.js";
import { compileWrite } from "../compile.js";
import type { Transaction, WriteResult } from "../session.js";
import { rootAlias, type Conditions, type Write } from "../statement.js";
import { sqliteDialect as dialect, sqliteGrammar } from "./dialect.js";
import { isAmong } from "./values/cell-lists.js";
import { tableNotesOf } from "./values/native.js";

/**
 * Writes to a virtual table, and selects what `returning` asks for. There the clause itself is refused, or gives
 * the values as they were sent: without the new id, and before R*Tree has rounded them.
 */
export async function writeVirtual(
  transaction: Transaction,
  write: Write,
  rowIdName: string,
): Promise<Pick<WriteResult, "count" | "rows">> {
  const { verb, table, values = [], where = [], returning = [] } = write;
  const rowId = sql`${rootAlias}.${identifier(rowIdName)}`;
  const list = returning.map(({ column, express }) => express(dialect.reference(rootAlias, column.info)));
  const select = (cells: readonly Sql[], conditions: Conditions): Promise<Cell[][]> =>
    transaction.rows(dialect.select({ table, list: cells, where: conditions }));

  const before = verb === "insert" ? [] : await select(verb === "delete" ? list : [rowId], where);
  const count = await transaction.run(compileWrite(sqliteGrammar, { ...write, returning: undefined }));
  if (verb === "delete") return { count, rows: before };
  if (count === 0) return { count, rows: [] };
  const newId =
    verb === "insert"
      ? sql`last_insert_rowid()`
      : values.find(({ column }) => column.info.name === tableNotesOf(table).rowIdColumn)?.value;
  const written = newId ? sql`${rowId} = ${newId}` : isAmong(rowId, before.flat());
  return { count, rows: await select(list, [written]) };
}
