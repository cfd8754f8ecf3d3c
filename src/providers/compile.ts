import type { Column } from "../catalog/model.js";
import type { ColumnInfo, TableInfo } from "../catalog/table-info.js";
import { allOf, keysOf, where } from "../sql/conditions.js";
import { bind, empty, identifier, join, sql, trusted, type Sql } from "../sql/sql.js";
import type { SelectCompiler } from "./dialect.js";
import {
  countAll,
  rootAlias,
  withIntent,
  type ColumnExpression,
  type Intent,
  type Ordering,
  type Reads,
  type Select,
  type Statement,
  type Write,
} from "./statement.js";

// Compiles statements for engines that follow standard SQL and have `returning`. Any other engine brings its
// own `SelectCompiler` and `Transaction.write`.

/** The pieces in which such engines still differ. */
export interface Grammar {
  /** With `only`, without the rows of tables that inherit from it. */
  tableName(table: TableInfo, only?: boolean): Sql;
  /** An always-true condition through which a deadline can stop a scan, if the engine needs one. */
  deadlineCheck(table: TableInfo, alias: Sql): Sql | undefined;
  /** With a leading space. */
  limit(count: number, offset: number): Sql;
  /** What `set column =` takes to restore the default. */
  defaultOf(column: Column): Sql;
  /** Whether a window function must be kept from the select's tables, and see only its list. */
  readonly hidesTablesFromWindows?: (select: Select) => boolean;
}

const quotedNames = new WeakMap<ColumnInfo, Sql>();

export function columnName(column: ColumnInfo): Sql {
  let name = quotedNames.get(column);
  if (!name) quotedNames.set(column, (name = identifier(column.name)));
  return name;
}

/** The column as the index or the constraint that `column` stands for compares it. */
export function comparedAs(column: ColumnInfo, bare: Sql): Sql {
  return column.comparedAs === undefined ? bare : sql`(${bare}${trusted(column.comparedAs)})`;
}

/** With a leading space, or nothing. */
export function orderClause(orderBy: readonly Ordering[] = []): Sql {
  if (orderBy.length === 0) return empty;
  const terms = orderBy.map(({ expression, descending, nullable, nullsFirst }) => {
    const nulls = !nullable ? empty : nullsFirst ? sql` nulls first` : sql` nulls last`;
    return sql`${expression}${descending ? sql` desc` : empty}${nulls}`;
  });
  return sql` order by ${join(terms)}`;
}

export function selectIntent({ table }: Select, reads?: Reads): Intent {
  return { label: `select ${table.name}`, table, reads };
}

function onlyCounts({ list, where = [], keys, groupBy }: Select): boolean {
  return list.length === 1 && list[0] === countAll && !keys && !groupBy && where.every((part) => !part);
}

/** Such a select visits only the rows of its keys. */
function isByPrimaryKey({ table: { primaryKey }, where = [] }: Select): boolean {
  const columns = keysOf(where)?.columns;
  return columns?.length === primaryKey.length && columns.every((name, index) => name === primaryKey[index]);
}

export function selectText(grammar: Grammar, select: Select): Sql {
  const { table, alias = rootAlias, query, keys, joins = empty, groupBy, limit, offset = 0 } = select;
  const own = sql`${query ?? grammar.tableName(table, select.only)} as ${alias}`;
  const from = keys ? sql`${keys.table.from} join ${own} on ${keys.link}` : own;
  // The check goes first, so that it runs even for rows that the rest rejects. With any condition at all,
  // SQLite would no longer count a whole table by its pages.
  const check =
    onlyCounts(select) || isByPrimaryKey(select) ? undefined : grammar.deadlineCheck(table, alias);
  const filter = where(check, ...(select.where ?? []));
  const grouping = groupBy ? sql` group by ${groupBy}` : empty;
  const slice = limit === undefined ? empty : grammar.limit(limit, offset);
  return sql`select ${join(select.list)} from ${from}${joins}${filter}${grouping}${orderClause(select.orderBy)}${slice}`;
}

/** What a window function numbers, and how to select a list from it. */
interface WindowSource {
  readonly cells: readonly Sql[];
  readonly orderBy: readonly Ordering[];
  readonly position: Sql | undefined;
  readonly rowsOf: (list: readonly Sql[]) => Sql;
}

function direct({ list, orderBy = [], keys }: Select, rowsOf: WindowSource["rowsOf"]): WindowSource {
  return { cells: list, orderBy, position: keys?.table.position, rowsOf };
}

/** The same, with every expression computed in a subquery. */
function layered({ list, orderBy = [], keys }: Select, rowsOf: WindowSource["rowsOf"]): WindowSource {
  const inner: Sql[] = [];
  function computed(expression: Sql): Sql {
    const name = trusted(`e${inner.length}`);
    inner.push(sql`${expression} as ${name}`);
    return name;
  }
  return {
    cells: list.map(computed),
    orderBy: orderBy.map((term) => ({ ...term, expression: computed(term.expression) })),
    position: keys && computed(keys.table.position),
    rowsOf: (outer) => sql`select ${join(outer)} from (${rowsOf(inner)}) as computed`,
  };
}

export function standardSelects(grammar: Grammar): Omit<SelectCompiler, "selectPerKey"> {
  function readsOf(select: Select, compile: (select: Select) => Sql): Reads | undefined {
    const { page } = select;
    if (page) return { kind: "page", page, overPage: () => compile({ ...select, offset: 0 }) };
    const keys = select.keys?.link.keys ?? keysOf(select.where ?? []);
    if (keys) return { kind: "keys", keys };
    return onlyCounts(select) ? { kind: "count" } : undefined;
  }
  const plain = (select: Select): Sql => selectText(grammar, select);

  return {
    reference: (alias, column) => comparedAs(column, sql`${alias}.${columnName(column)}`),
    leftJoin: (table, alias, on, only) =>
      sql` left join ${grammar.tableName(table, only)} as ${alias} on ${on}`,
    select: (select) => withIntent(plain(select), selectIntent(select, readsOf(select, plain))),

    selectInTurn(select, ranges) {
      const arms = ranges.map(({ condition, orderBy }) => {
        const arm = plain({ ...select, where: [...(select.where ?? []), condition], orderBy });
        return sql`select * from (${arm}) as arm`;
      });
      // Both engines run the arms in turn and stop at the limit.
      const text = sql`${join(arms, sql` union all `)}${grammar.limit(select.limit, 0)}`;
      const reads = readsOf(select, () => text);
      return withIntent(text, selectIntent(select, reads));
    },

    selectNumbered(select, { fromEnd, maxRows }) {
      const source = grammar.hidesTablesFromWindows?.(select) ? layered : direct;
      const { cells, orderBy, position, rowsOf } = source(select, (list) =>
        plain({ ...select, list, orderBy: undefined, limit: undefined }),
      );
      const partition = position ? sql`partition by ${position}` : empty;
      const list = [
        ...cells.map((cell, index) => sql`${cell} as ${trusted(`c${index}`)}`),
        sql`row_number() over (${partition}${orderClause(orderBy)}) as place`,
        ...(fromEnd ? [sql`count(*) over (${partition}) as total`] : []),
        sql`${position ?? sql`0`} as parent`,
      ];
      const rows = rowsOf(list);
      const [skip, take] = [BigInt(select.offset ?? 0), BigInt(select.limit)];
      const slice = fromEnd
        ? sql`place > total - ${bind(take)} order by place desc`
        : sql`place <= ${bind(skip + take)} order by place`;
      return withIntent(
        sql`select * from (${rows}) as numbered where place > ${bind(skip)} and ${slice}${grammar.limit(maxRows, 0)}`,
        selectIntent(select),
      );
    },
  };
}

const returned = new WeakMap<ColumnExpression, Sql>();

/** SQLite's `returning` knows no alias, so the columns stand bare. */
function returningClause(cells: readonly ColumnExpression[] = []): Sql {
  if (cells.length === 0) return empty;
  const list = cells.map((cell) => {
    let expression = returned.get(cell);
    if (!expression) returned.set(cell, (expression = cell.express(columnName(cell.column.info))));
    return expression;
  });
  return sql` returning ${join(list)}`;
}

function writeText(grammar: Grammar, { verb, table, values = [], where = [] }: Write): Sql {
  const name = grammar.tableName(table);
  if (verb === "delete") return sql`delete from ${name} as ${rootAlias} where ${allOf(where)}`;
  if (verb === "update") {
    const assignments = values.map(
      ({ column, value }) => sql`${columnName(column.info)} = ${value ?? grammar.defaultOf(column)}`,
    );
    return sql`update ${name} as ${rootAlias} set ${join(assignments)} where ${allOf(where)}`;
  }
  if (values.length === 0) return sql`insert into ${name} default values`;
  const names = join(values.map(({ column }) => columnName(column.info)));
  const cells = join(values.map(({ column, value }) => value ?? grammar.defaultOf(column)));
  const overriding = values.some(({ column }) => column.info.alwaysIdentity)
    ? sql` overriding system value`
    : empty;
  return sql`insert into ${name} (${names})${overriding} values (${cells})`;
}

export function compileWrite(grammar: Grammar, write: Write): Statement {
  const { verb, table, values, standsAlone } = write;
  const keys = keysOf(write.where ?? []);
  return withIntent(sql`${writeText(grammar, write)}${returningClause(write.returning)}`, {
    label: `${verb} ${table.name}`,
    table,
    writes: verb,
    reads: keys && { kind: "keys", keys },
    values,
    standsAlone,
  });
}
