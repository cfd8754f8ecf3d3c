import type { Column } from "../../../catalog/model.js";
import { bind, join, sql, trusted, type Cell, type Sql } from "../../../sql/sql.js";
import type { KeyTable } from "../../statement.js";
import { writeArray } from "../codecs/array-literal.js";
import { castTo, encodedCast, nativeOf } from "./native.js";

/** Rows of cells as a table, sent as one array for each column. */
export function unnestCells(
  alias: Sql,
  columns: readonly Column[],
  rows: readonly (readonly Cell[])[],
  form: "raw" | "encoded",
): KeyTable {
  const parts = columns.map((column, index) => {
    const native = nativeOf(column);
    const name = trusted(`cell_${String(index)}`);
    const array = bind(writeArray(rows.map((row) => row[index] ?? null)));
    const cell = sql`${alias}.${name}`;
    if (form === "encoded" && native.largeObject) {
      return { name, array: sql`${array}::bytea[]`, cell: sql`pg_catalog.lo_from_bytea(0, ${cell})` };
    }
    // Unnesting would take arrays and composite values apart, so only plain types travel as themselves.
    const isPlain = native.builtin !== undefined && native.builtin !== "money" && native.ordered;
    if (isPlain && native.type === native.base)
      return { name, array: sql`${array}${castTo(native.type)}[]`, cell };
    const cast = form === "encoded" ? encodedCast(native) : castTo(native.type);
    return { name, array: sql`${array}::text[]`, cell: sql`${cell}${cast}` };
  });
  const arrays = join(parts.map(({ array }) => array));
  const names = join(parts.map(({ name }) => name));
  return {
    from: sql`unnest(${arrays}) with ordinality as ${alias} (${names}, ordinal)`,
    position: sql`(${alias}.ordinal - 1)`,
    cells: parts.map(({ cell }) => cell),
  };
}
