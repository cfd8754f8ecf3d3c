import type { Cell, Sql } from "../sql/sql.js";
import { keysAlias } from "./links.js";
import { encodeCell, encodeCursors } from "./cursor.js";
import { readPageRequest, type PageRequest } from "./page-request.js";
import {
  mostRows,
  pageStatement,
  totalsStatement,
  type PageSource,
  type PageStatement,
} from "./page-statement.js";
import type { Page, PagePlan } from "./page.js";
import type { Reader } from "./reader.js";
import type { ChildPlan, Row, RowGroup, Selection } from "./selection.js";

/** A root connection, with all that is nested in it. */
export async function fetchPage(reader: Reader, plan: PagePlan, query?: Sql): Promise<Page> {
  const page = emptyPage();
  await fillPages(reader, plan, { query }, [page]);
  spendOnPages(reader, plan, [{ page, copies: 1 }]);
  await completeRows(reader, plan.selection, [{ rows: page.rows, copies: 1 }]);
  return page;
}

/** Counts rows against the limits, then fetches each of their to-many relations for all of them at once. */
export async function completeRows(
  reader: Reader,
  selection: Selection,
  groups: readonly RowGroup[],
): Promise<void> {
  for (const { rows, copies } of groups) spend(reader, selection, rows, copies);
  for (const completion of selection.completions) await completion.run(reader, groups);
  let index = 0;
  for (const child of selection.children) await fetchChildren(reader, child, index++, groups);
}

async function fetchChildren(
  reader: Reader,
  { relation, plan, link, presence }: ChildPlan,
  index: number,
  groups: readonly RowGroup[],
): Promise<void> {
  const parents = new Map<unknown, { key: Cell[]; page: Page; copies: number }>();
  for (const { rows, copies } of groups) {
    for (const row of rows) {
      if (presence !== undefined && row[presence] === null) continue;
      const key = link.map((cell) => row[cell] ?? null);
      const identity =
        key.length === 1 && typeof key[0] !== "object" ? key[0] : JSON.stringify(key.map(encodeCell));
      let parent = parents.get(identity);
      if (!parent) parents.set(identity, (parent = { key, page: emptyPage(), copies: 0 }));
      parent.copies += copies;
      (row.pages ??= [])[index] = parent.page;
    }
  }
  const linked = [...parents.values()].filter(({ key }) => !key.includes(null));
  const keys = plan.selection.dialect.keyTable(
    keysAlias,
    relation.columns,
    linked.map(({ key }) => key),
    relation.pairs,
  );
  const pages = linked.map(({ page }) => page);
  await fillPages(reader, plan, { parents: { keys, relation } }, pages);
  spendOnPages(reader, plan, linked);
  const children = linked.map(({ page, copies }) => ({ rows: page.rows, copies }));
  await completeRows(reader, plan.selection, children);
}

async function fillPages(reader: Reader, plan: PagePlan, source: PageSource, pages: Page[]): Promise<void> {
  // Read first, so that a bad argument is an error whether or not there are parents.
  const request = readPageRequest(reader.caller, plan.selection.model, plan.argumentsOf(reader.variables));
  if (pages.length === 0) return;
  const pageOf = (row: Row): Page | undefined => pages[source.parents ? Number(row[row.length - 1]) : 0];
  if (plan.wantsRows) {
    const built = pageStatement(reader, plan, request, source);
    const rows: Row[] = await reader.session.rows(built.statement);
    if (rows.length >= mostRows(reader)) throw reader.budget.tooManyRows();
    for (const row of rows) pageOf(row)?.rows.push(row);
    for (const page of pages) trimPage(page, plan, request, built);
  }
  if (plan.totals.length > 0) {
    for (const row of await reader.session.rows(totalsStatement(reader, plan, request, source))) {
      const page = pageOf(row);
      if (page) page.totals = row;
    }
  }
}

/** Drops the rows that only showed whether more follow, puts the rest in order, and gives them cursors. */
function trimPage(page: Page, plan: PagePlan, request: PageRequest, built: PageStatement): void {
  const { rows } = page;
  const more = rows.length > request.size;
  const hasMoreThanLast = rows.length > (request.keepLast ?? Infinity);
  if (more) rows.length = request.size;
  if (request.backward) rows.reverse();
  const dropped = rows.splice(0, rows.length - (request.keepLast ?? rows.length)).length;
  page.hasNextPage = (more && !request.backward) || request.endsEarly;
  page.hasPreviousPage = (more && request.backward) || request.startsLate || hasMoreThanLast;
  if (plan.cursors === "none") return;
  const { sortCells, numberCell } = built;
  const cellsOf = (row: Row, index: number): Cell[] =>
    request.positional
      ? [numberCell === undefined ? request.skip + dropped + index : Number(row[numberCell]) - 1]
      : sortCells.map((cell) => row[cell] ?? null);
  const last = rows.length - 1;
  const places = plan.cursors === "ends" && last > 1 ? [0, last] : [...rows.keys()];
  const cursors = encodeCursors(
    request.tag,
    places.map((place) => cellsOf(rows[place] ?? [], place)),
  );
  places.forEach((place, index) => {
    const row = rows[place];
    if (row) row.cursor = cursors[index];
  });
}

function spend({ budget }: Reader, selection: Selection, rows: readonly Row[], copies: number): void {
  let objects = 0;
  let bytes = rows.length * selection.overhead;
  const { cells } = selection;
  for (const row of rows) {
    for (const presence of selection.objects) if (presence === undefined || row[presence] !== null) objects++;
    for (let index = 0; index < cells.length; index++) {
      const cell = row[index];
      const length = typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 4;
      bytes += length * (cells[index]?.uses ?? 0);
    }
    bytes += row.cursor?.length ?? 0;
  }
  budget.spend(objects * copies, bytes * copies);
}

/** Counts what rows do not bring: aggregates and repeated cursors, each of which can be as long as any cell. */
function spendOnPages(
  { budget }: Reader,
  { aggregateCells, cursorUses: { edges, ends } }: PagePlan,
  pages: readonly { readonly page: Page; readonly copies: number }[],
): void {
  if (aggregateCells.length === 0 && edges <= 1 && ends <= 2) return;
  const cursorLength = (row: Row | undefined): number => row?.cursor?.length ?? 0;
  for (const { page, copies } of pages) {
    let bytes = ends * Math.max(cursorLength(page.rows[0]), cursorLength(page.rows.at(-1)));
    if (edges > 1) for (const row of page.rows) bytes += (edges - 1) * cursorLength(row);
    for (const index of aggregateCells) bytes += String(page.totals[index]).length;
    budget.spend(0, bytes * copies);
  }
}

function emptyPage(): Page {
  return { rows: [], hasNextPage: false, hasPreviousPage: false, totals: [] };
}
