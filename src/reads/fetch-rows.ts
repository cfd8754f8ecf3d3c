import type { Locator } from "../catalog/model.js";
import type { Condition } from "../sql/conditions.js";
import { completeRows } from "./fetch-page.js";
import { locatorCondition, locatorJoin } from "./locate.js";
import type { Reader } from "./reader.js";
import { selectVisible } from "./select.js";
import type { Row, Selection } from "./selection.js";

/** The rows that match `condition` and that the caller may read, with all that is nested in them. */
export async function fetchRows(
  reader: Reader,
  selection: Selection,
  condition: Condition,
  copiesOf: (row: Row) => number = () => 1,
): Promise<Row[]> {
  const { caller, session, variables } = reader;
  const rows = await session.rows(
    selectVisible(caller, selection.model, {
      list: [selection.list(variables)],
      joins: selection.joins(caller),
      where: [condition],
    }),
  );
  await completeRows(
    reader,
    selection,
    rows.map((row) => ({ rows: [row], copies: copiesOf(row) })),
  );
  return rows;
}

/** For each locator its row, or null where that is gone or hidden. One statement serves them all. */
export async function fetchLocated(
  reader: Reader,
  selection: Selection,
  locators: readonly Locator[],
): Promise<(Row | null)[]> {
  const { caller, session, variables } = reader;
  const { dialect, model } = selection;
  if (locators.length === 1) {
    return [(await fetchRows(reader, selection, locatorCondition(dialect, model, locators)))[0] ?? null];
  }
  const keys = locatorJoin(dialect, model, locators);
  const rows = await session.rows(
    selectVisible(caller, model, {
      keys,
      list: [selection.list(variables), keys.table.position],
      joins: selection.joins(caller),
    }),
  );
  await completeRows(reader, selection, [{ rows, copies: 1 }]);
  const found = new Map(rows.map((row) => [Number(row[selection.width]), row]));
  return locators.map((_locator, position) => found.get(position) ?? null);
}
