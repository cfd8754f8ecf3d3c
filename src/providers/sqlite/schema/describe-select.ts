import type { ColumnDefinition, Database } from "better-sqlite3";
import type { ColumnInfo } from "../../../catalog/table-info.js";
import { closingOf, tokenize } from "../../../sql/lexer.js";
import { spell, sql, type Sql } from "../../../sql/sql.js";
import type { ScalarName, ScalarType } from "../../../values/value-type.js";
import type { Stored } from "../codecs/codec.js";
import { affinityOf } from "../values/affinity.js";
import { columnEqualities } from "./collations.js";
import { columnType } from "./column-type.js";
import { sampleColumns } from "./describe-table.js";
import { inferColumn } from "./infer-column.js";
import type { Inspector } from "./inspector.js";
import { ask, columnsOf, type ListedObject } from "./pragmas.js";
import { cellsOf, sampleQuery } from "./sample.js";

const sampleSize = 200;

/** Samples the table that a column comes from, because the select itself may return few rows or none. */
function originCells(database: Database, { table, column }: ColumnDefinition): Stored[] {
  if (table === null || column === null) return [];
  const [object] = ask<ListedObject>(
    database,
    "select * from pragma_table_list(?) where type = 'table'",
    table,
  );
  if (!object) return [];
  return cellsOf(sampleColumns(database, object, columnsOf(database, table), [column], sampleSize).rows, 0);
}

/** The columns of a view or a subquery, whose SQL is `definition`. */
export async function describeSelect(
  inspector: Inspector,
  source: Sql,
  definition: string,
): Promise<ColumnInfo[]> {
  const columns = await inspector.use((database) =>
    database
      .prepare(spell(sql`select * from ${source}`.text, () => "?"))
      .columns()
      .map((column) => ({
        ...column,
        origin: originCells(database, column),
        equality: column.table === null ? {} : columnEqualities(database, column.table)(column.column ?? ""),
      })),
  );
  const rows = await inspector.tryRows(
    sampleQuery(
      source,
      columns.map(({ name }) => name),
      sampleSize,
    ),
  );
  return columns.map(({ name, type: declaration, origin, equality }, index) => {
    const own = cellsOf(rows, index);
    const cells = [...own, ...origin];
    const declared = columnType(declaration ?? "");
    const expected = declared ?? (cells.length === 0 ? expressionType(definition, name) : undefined);
    const affinity = affinityOf(declaration ?? "", true);
    // A union declares the type of just one of its parts.
    const isMisdeclared =
      inferColumn(expected, affinity, own).strays > 0 && inferColumn(expected, affinity, origin).strays === 0;
    const { type, notes } = isMisdeclared
      ? inferColumn(undefined, "blob", cells)
      : inferColumn(expected, affinity, cells);
    return {
      name,
      type,
      nullable: true,
      declaration: declaration ?? "",
      generated: false,
      inferred: type.kind !== declared?.kind,
      ...equality,
      native: notes,
    };
  });
}

const results: readonly (readonly [RegExp, ScalarName])[] = [
  [/^(?:count|length|octet_length|instr|row_number|rank|dense_rank)$/, "Int"],
  [/^(?:sum|total|avg|round|julianday)$/, "Float"],
];

/**
 * Guesses the type of `call(…) as name` or `cast(… as type) as name` in a query, for a column with no sampled
 * values.
 */
function expressionType(query: string, name: string): ScalarType | undefined {
  const tokens = tokenize(query, "sqlite");
  for (const [index, { word }] of tokens.entries()) {
    const startsItem = ["select", "distinct", ","].includes(tokens[index - 1]?.word ?? "");
    if (!startsItem || tokens[index + 1]?.word !== "(") continue;
    const close = closingOf(tokens, index + 1);
    if (tokens[tokens[close + 1]?.word === "as" ? close + 2 : close + 1]?.name !== name) continue;
    if (word === "cast") {
      const as = tokens.slice(0, close).findLastIndex((token) => token.word === "as");
      return columnType(query.slice(tokens[as + 1]?.start, tokens[close]?.start));
    }
    const kind = results.find(([pattern]) => pattern.test(word))?.[1];
    return kind && { kind };
  }
  return undefined;
}
