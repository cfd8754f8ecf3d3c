import type { Caller } from "../backend/caller.js";
import type { RoleView } from "../access/role-view.js";
import type { Column, Model, Relation } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias, type ColumnExpression } from "../providers/statement.js";
import { empty, join, sql, trusted, type Cell, type Sql } from "../sql/sql.js";
import { cellReference } from "./links.js";
import type { Page, PagePlan } from "./page.js";
import type { Reader, Variables } from "./reader.js";
import { joinVisible } from "./select.js";

/** A statement's cells, with its joined rows' among them. Fetching adds the rest. */
export interface Row extends Array<Cell> {
  cursor?: string;
  /** Set where rows of several models share a list. */
  model?: Model;
  /** By the index that `RowSelection.children` gave. */
  pages?: Page[];
}

/** One of the tables in a statement. */
export interface TableRef {
  readonly model: Model;
  readonly alias: Sql;
}

export interface ChildPlan {
  readonly relation: Relation;
  readonly plan: PagePlan;
  /** Where the parent's side of the link is in a row. */
  readonly link: readonly number[];
  /** The cell that is NULL when a joined parent is absent. */
  readonly presence: number | undefined;
}

/** Rows that the response will hold `copies` times each, because several parents share them. */
export interface RowGroup {
  readonly rows: readonly Row[];
  readonly copies: number;
}

/** Work on fetched rows, in their session, for what their own statement cannot give. */
interface Completion {
  /** Whether it runs statements, which must then see the same data as the rows' own. */
  readonly queries: boolean;
  readonly run: (reader: Reader, groups: readonly RowGroup[]) => Promise<void> | void;
}

interface Join extends TableRef {
  readonly parent: TableRef;
  readonly relation: Relation;
}

interface SelectedCell {
  readonly expression: Sql | ((variables: Variables) => Sql);
  /** The same as a write can give it back, if it can. */
  readonly returned?: ColumnExpression;
  /** How many times the response will hold the cell. */
  uses: number;
}

// The engines allow 64 tables and 1,664 columns in one statement; ordering needs some of each.
const mostJoins = 40;
const mostCells = 1600;

/** What one statement selects. Planning fills it in, and it is read-only from then on. */
export class Selection {
  readonly root: TableRef;
  readonly cells: SelectedCell[] = [];
  readonly children: ChildPlan[] = [];
  readonly completions: Completion[] = [];
  /** For each object that the response makes of one row, the cell that is NULL when it is absent. */
  readonly objects: (number | undefined)[] = [];
  /** The bytes of field names and punctuation that one row brings. */
  overhead = 0;
  readonly #joins: Join[] = [];
  readonly #indexes = new Map<string, number>();
  #list: Sql | undefined;
  #joinClauses: Sql | undefined;
  #returning: readonly ColumnExpression[] | undefined;

  constructor(
    readonly model: Model,
    readonly dialect: Dialect,
    readonly view: RoleView,
  ) {
    this.root = { model, alias: rootAlias };
  }

  showsKeyOf(model: Model): boolean {
    return this.view.models.get(model.name)?.showsKey ?? false;
  }

  /** Selects an expression of a column once, and gives its place in a row. */
  add(table: TableRef, column: Column, express: (reference: Sql) => Sql = (bare) => bare, uses = 0): number {
    const expression = express(cellReference(this.dialect, table.alias, column));
    let index = this.indexOf(expression);
    if (index === undefined) {
      // A write cannot yet see what it has stored outside the row.
      const isOutside = column.type.kind === "Blob" && this.dialect.storesOutsideRow(column);
      index = this.#push({
        expression,
        returned: isOutside ? undefined : { column, express },
        uses: 0,
      });
      if (expression.values.length === 0) this.#indexes.set(expression.text, index);
    }
    const cell = this.cells[index];
    if (cell) cell.uses += uses;
    return index;
  }

  /** Selects an expression that depends on the request. Its user counts it against the limits. */
  addVarying(expression: (variables: Variables) => Sql): number {
    return this.#push({ expression, uses: 0 });
  }

  indexOf(expression: Sql): number | undefined {
    return expression.values.length === 0 ? this.#indexes.get(expression.text) : undefined;
  }

  join(parent: TableRef, relation: Relation): TableRef {
    const known = this.#joins.find((other) => other.parent === parent && other.relation === relation);
    if (known) return known;
    if (this.#joins.length === mostJoins) throw tooWide(`follow at most ${mostJoins} to-one relations`);
    const added = { parent, relation, model: relation.target, alias: trusted(`j${this.#joins.length}`) };
    this.#joins.push(added);
    return added;
  }

  /** The select list; never empty, so it is one cell wide even when nothing is selected. */
  list(variables: Variables): Sql {
    if (this.#list) return this.#list;
    const list = join(this.expressions(variables));
    if (this.cells.every(({ expression }) => typeof expression !== "function")) this.#list = list;
    return list;
  }

  expressions(variables: Variables): Sql[] {
    if (this.cells.length === 0) return [sql`1`];
    return this.cells.map(({ expression }) =>
      typeof expression === "function" ? expression(variables) : expression,
    );
  }

  get width(): number {
    return this.cells.length || 1;
  }

  /** The left joins, each limited to the rows that the caller may read. */
  joins(caller: Caller): Sql {
    if (this.#joinClauses) return this.#joinClauses;
    let clauses = empty;
    let dependsOnCaller = false;
    for (const { parent, relation, model, alias } of this.#joins) {
      const read = caller.view.models.get(model.name)?.read;
      dependsOnCaller ||= !read || read.where !== undefined;
      clauses = sql`${clauses}${joinVisible(caller, relation, parent.alias, alias)}`;
    }
    if (!dependsOnCaller) this.#joinClauses = clauses;
    return clauses;
  }

  /** What to ask a write for, if a write can give the whole selection by itself. */
  get returning(): readonly ColumnExpression[] | undefined {
    if (this.#returning || this.#joins.length + this.children.length + this.completions.length > 0)
      return this.#returning;
    const cells = this.cells.map((cell) => cell.returned);
    if (cells.every((cell) => cell !== undefined)) this.#returning = cells;
    return this.#returning;
  }

  /** The most statements that the rows' children need, whatever the number of rows. */
  get childStatements(): number {
    const completing = this.completions.filter(({ queries }) => queries).length;
    return this.children.reduce((sum, { plan }) => sum + plan.statements, completing);
  }

  #push(cell: SelectedCell): number {
    if (this.cells.length === mostCells) throw tooWide(`read at most ${mostCells} columns`);
    return this.cells.push(cell) - 1;
  }
}

function tooWide(bound: string): RowgateError {
  return new RowgateError("LIMIT_EXCEEDED", `One row's selection may ${bound}. Split the query in two.`);
}
