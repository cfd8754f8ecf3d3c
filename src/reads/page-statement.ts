import type { Column, Model } from "../catalog/model.js";
import type { KeyTable } from "../providers/dialect.js";
import { allOf, where } from "../sql/conditions.js";
import { bind, empty, join, sql, trusted, type Sql } from "../sql/sql.js";
import { aliased, linkTo, rootAlias } from "./column-sql.js";
import { allRanges, anyRange, type Range } from "./keyset.js";
import { orderClause, sortList } from "./order.js";
import type { PageRequest } from "./page-request.js";
import type { PagePlan } from "./page.js";
import type { Reader } from "./reader.js";

/** Where a connection's rows come from: a model's own source, or its rows under each of some parents. */
export interface PageSource {
  /** Replaces the model's table; a named query with its parameters bound. */
  readonly query?: Sql;
  readonly parents?: { readonly keys: KeyTable; readonly columns: readonly Column[] };
}

export interface PageStatement {
  /** Under parents, the last cell of a row is its parent's position. */
  readonly statement: Sql;
  /** Where a row holds each sort key, if cursors are wanted. */
  readonly sortCells: readonly number[];
  /** Where a row holds its number, from 1, if the statement counts rows. */
  readonly numberCell?: number;
}

export function pageStatement(
  reader: Reader,
  plan: PagePlan,
  request: PageRequest,
  source: PageSource,
): PageStatement {
  const { selection } = plan;
  const { model, dialect } = selection;
  const { parents } = source;
  const extra: Sql[] = [];
  const sortCells = (plan.cursors === "none" || request.positional ? [] : request.order.terms).map(
    ({ expression }) => selection.indexOf(expression) ?? selection.width + extra.push(expression) - 1,
  );
  const needsNumbers = request.positional && request.backward;
  const followsIndex = parents && request.order.joins === empty && hasIndex(model, parents.columns);
  if (needsNumbers || (parents && !followsIndex)) {
    const cells = [...selection.expressions(reader.variables), ...extra];
    return { statement: numbered(reader, plan, request, source, cells), sortCells, numberCell: cells.length };
  }
  const select = join([selection.list(reader.variables), ...extra]);
  const joins = selection.joins(reader.caller);
  const hints = dialect.hints && !parents && isPlain(model, request) ? dialect.hints : undefined;
  const limit = hints?.page(request) ?? dialect.limit(request.take, request.skip);
  if (parents) {
    const { keys, columns } = parents;
    const condition = allOf([linkTo(rootAlias, columns, keys.cells), between(request)]);
    const orderBy = sortList(request.scan);
    const maxRows = mostRows(reader);
    const query = { keys, model, alias: rootAlias, select, joins, condition, orderBy, limit, maxRows };
    return { statement: dialect.pagePerKey(query), sortCells };
  }
  const head = sql`select ${select} from ${fromItem(plan, source)}${joins}${request.order.joins}`;
  const ranges = indexRanges(model, request);
  if (ranges.length < 2) {
    return {
      statement: sql`${head}${where(between(request))}${orderClause(request.scan)}${limit}`,
      sortCells,
    };
  }
  // Both engines run the arms in turn and stop at the limit, so a late page costs what the first does.
  const arms = ranges.map(({ condition, terms }) => {
    const filter = where(request.interruption, request.condition, request.stop, condition);
    return sql`select * from (${head}${filter}${orderClause(terms)}${limit}) as arm`;
  });
  return { statement: sql`${join(arms, sql` union all `)}${limit}`, sortCells };
}

/** The totals of all that the filter matches. Under parents, one row for each, ending in its position. */
export function totalsStatement(plan: PagePlan, request: PageRequest, source: PageSource): Sql {
  const position = source.parents?.keys.position;
  const cells = join(position ? [...plan.totals, position] : plan.totals);
  // With any condition at all, SQLite would no longer count a whole table by its pages.
  const onlyCounts = !request.condition && !position && cells.text === "count(*)";
  const filter = onlyCounts ? empty : where(request.interruption, request.condition);
  const grouping = position ? sql` group by ${position}` : empty;
  return sql`select ${cells} from ${fromItem(plan, source)}${filter}${grouping}`;
}

/** Numbers every matching row in one pass, where no index leads to a page or the end must be found. */
function numbered(
  reader: Reader,
  plan: PagePlan,
  request: PageRequest,
  source: PageSource,
  cells: Sql[],
): Sql {
  const { selection } = plan;
  const position = source.parents?.keys.position;
  const partition = position ? sql`partition by ${position}` : empty;
  const fromEnd = request.positional && request.backward;
  const list = join([
    ...cells.map((cell, index) => sql`${cell} as ${trusted(`c${index}`)}`),
    sql`row_number() over (${partition}${orderClause(request.scan)}) as place`,
    ...(fromEnd ? [sql`count(*) over (${partition}) as total`] : []),
    sql`${position ?? sql`0`} as parent`,
  ]);
  const joins = sql`${selection.joins(reader.caller)}${request.order.joins}`;
  const rows = sql`select ${list} from ${fromItem(plan, source)}${joins}${where(between(request))}`;
  const slice = fromEnd
    ? sql`place > total - ${bind(BigInt(request.take))} order by place desc`
    : sql`place <= ${bind(BigInt(request.skip + request.take))} order by place`;
  const limit = selection.dialect.limit(mostRows(reader), 0);
  return sql`select * from (${rows}) as numbered where place > ${bind(BigInt(request.skip))} and ${slice}${limit}`;
}

/**
 * Each parent may bring one row more than its page holds, and is itself a row of the response. A
 * statement that reaches this many has therefore passed the limit on rows.
 */
export function mostRows({ budget }: Reader): number {
  return budget.limits.maxRows + budget.limits.maxPageSize + 2;
}

function fromItem({ selection }: PagePlan, { query, parents }: PageSource): Sql {
  const table = query
    ? sql`${query} as ${rootAlias}`
    : aliased(selection.dialect, selection.model, rootAlias);
  if (!parents) return table;
  return sql`${parents.keys.from} join ${table} on ${linkTo(rootAlias, parents.columns, parents.keys.cells)}`;
}

function between({ interruption, condition, ranges, stop }: PageRequest): Sql {
  return allOf([interruption, condition, ranges && anyRange(ranges), stop]);
}

/** Whether the page is a stretch of all the model's rows in their default order. */
function isPlain({ tieBreakers }: Model, { condition, order }: PageRequest): boolean {
  return (
    !condition &&
    order.terms.every(({ column, descending }, index) => column === tieBreakers[index] && !descending)
  );
}

function hasIndex(model: Model, columns: readonly Column[]): boolean {
  const leads = (index: readonly string[]): boolean =>
    columns.some((column) => column.info.name === index[0]);
  return model.kind !== "view" && model.tieBreakers.length > 0 && model.table.indexes.some(leads);
}

/** The ranges to read one by one, if an index holds the first term. It may be in any place, as a filter may fix the rest. */
function indexRanges(model: Model, { scan, skip, ranges, positional }: PageRequest): readonly Range[] {
  const [lead] = scan;
  if (!lead || lead.path.includes(".") || skip > 0 || positional) return [];
  const isIndexed = model.table.indexes.some((index) => index.includes(lead.column.info.name));
  return isIndexed ? (ranges ?? allRanges(scan)) : [];
}
