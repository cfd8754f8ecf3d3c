import type { Model, Relation } from "../catalog/model.js";
import { rootAlias, type KeyJoin, type KeyTable, type Statement } from "../providers/statement.js";
import { empty, sql, type Sql } from "../sql/sql.js";
import { allRanges, anyRange, type Range } from "./keyset.js";
import { cellsLink } from "./links.js";
import type { PageRequest } from "./page-request.js";
import type { PagePlan } from "./page.js";
import type { Reader } from "./reader.js";
import { selectVisible, visibleRows } from "./select.js";

/** Where a connection's rows come from: a model's own table, or its rows under each of some parents. */
export interface PageSource {
  /** Replaces the model's table; a named query with its parameters bound. */
  readonly query?: Sql;
  readonly parents?: { readonly keys: KeyTable; readonly relation: Relation };
}

export interface PageStatement {
  /** Under parents, the last cell of a row is its parent's position. */
  readonly statement: Statement;
  /** Where a row holds each sort key, if cursors are wanted. */
  readonly sortCells: readonly number[];
  /** Where a row holds its number, from 1, if the statement counts rows. */
  readonly numberCell?: number;
}

/** Chooses the form of select that the indexes serve best. All give the same rows. */
export function pageStatement(
  reader: Reader,
  plan: PagePlan,
  request: PageRequest,
  source: PageSource,
): PageStatement {
  const { caller, variables } = reader;
  const { selection } = plan;
  const { model, dialect } = selection;
  const { order, filter, stop } = request;
  const extra: Sql[] = [];
  const sortCells = (plan.cursors === "none" || request.positional ? [] : order.terms).map(
    ({ expression }) => selection.indexOf(expression) ?? selection.width + extra.push(expression) - 1,
  );
  const keys = keyJoin(plan, source);
  const fromEnd = request.positional && request.backward;
  const followsIndex =
    order.joins === empty && source.parents !== undefined && hasIndex(source.parents.relation);
  const isNumbered = fromEnd || (keys !== undefined && !followsIndex);
  const matching = visibleRows(caller, model, {
    query: source.query,
    keys,
    list: isNumbered
      ? [...selection.expressions(variables), ...extra]
      : [selection.list(variables), ...extra],
    joins: sql`${selection.joins(caller)}${order.joins}`,
    where: [filter],
    orderBy: request.scan,
    limit: request.take,
    offset: request.skip,
  });
  const ranges = keys || isNumbered ? [] : indexRanges(model, request);
  const isWholeTable = !keys && matching.where.every((condition) => !condition);
  const select = {
    page: isWholeTable && hasDefaultOrder(model, request) ? request : undefined,
    ...matching,
    where: [
      ...matching.where,
      stop,
      ranges.length < 2 ? request.ranges && anyRange(request.ranges) : undefined,
    ],
  };

  if (isNumbered) {
    const statement = dialect.selectNumbered(select, { fromEnd, maxRows: mostRows(reader) });
    return { statement, sortCells, numberCell: select.list.length };
  }
  if (keys) return { statement: dialect.selectPerKey({ ...select, keys }, mostRows(reader)), sortCells };
  // Range by range, a late page costs what the first does.
  return {
    statement: ranges.length < 2 ? dialect.select(select) : dialect.selectInTurn(select, ranges),
    sortCells,
  };
}

/** The totals of all that the filter matches. Under parents, one row for each, ending in its position. */
export function totalsStatement(
  { caller }: Reader,
  plan: PagePlan,
  { filter }: PageRequest,
  source: PageSource,
): Statement {
  const position = source.parents?.keys.position;
  return selectVisible(caller, plan.selection.model, {
    query: source.query,
    keys: keyJoin(plan, source),
    list: position ? [...plan.totals, position] : plan.totals,
    where: [filter],
    groupBy: position,
  });
}

/**
 * Each parent may bring one row more than its page holds, and is itself a row of the response. A
 * statement that reaches this many has therefore passed the limit on rows.
 */
export function mostRows({ budget }: Reader): number {
  return budget.limits.maxRows + budget.limits.maxPageSize + 2;
}

function keyJoin({ selection }: PagePlan, { parents }: PageSource): KeyJoin | undefined {
  if (!parents) return undefined;
  return {
    table: parents.keys,
    link: cellsLink(selection.dialect, parents.relation, parents.keys.cells, rootAlias),
  };
}

function hasDefaultOrder({ tieBreakers }: Model, { order }: PageRequest): boolean {
  return order.terms.every(({ column, descending }, index) => column === tieBreakers[index] && !descending);
}

function hasIndex({ target: model, pairs, finds }: Relation): boolean {
  // An index cannot find what only another collation takes as equal.
  const usable = pairs.filter(({ parent, child }) => !parent.isLoose || parent.collation === child.collation);
  const leads = (index: readonly string[]): boolean => usable.some((pair) => pair[finds].name === index[0]);
  return model.kind !== "view" && model.tieBreakers.length > 0 && model.table.indexes.some(leads);
}

/** The ranges to read one by one, if an index holds the first term. It may be in any place, as a filter may fix the rest. */
function indexRanges(model: Model, { scan, skip, ranges, positional }: PageRequest): readonly Range[] {
  const [lead] = scan;
  if (!lead || lead.path.includes(".") || skip > 0 || positional) return [];
  const isIndexed = model.table.indexes.some((index) => index.includes(lead.column.info.name));
  return isIndexed ? (ranges ?? allRanges(scan)) : [];
}
