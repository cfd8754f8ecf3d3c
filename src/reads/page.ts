import type { Column } from "../catalog/model.js";
import type { Cell, Sql } from "../sql/sql.js";
import { countAll, rootAlias } from "../providers/statement.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import type { Variables } from "./reader.js";
import type { Row, Selection } from "./selection.js";

export interface PageArguments {
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
  readonly offset?: number | null;
}

export interface Page {
  rows: Row[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  /** The cells of `PagePlan.totals`; empty when no row matches. */
  totals: readonly Cell[];
}

/** What is wanted of one connection. Nothing is fetched that no field asked for. */
export class PagePlan {
  readonly totals: Sql[] = [];
  wantsRows = false;
  cursors: "none" | "ends" | "all" = "none";
  /** How many fields show each row's cursor, and how many that of the first or the last row. */
  readonly cursorUses = { edges: 0, ends: 0 };
  /** For each aggregate field, its place in `totals`. */
  readonly aggregateCells: number[] = [];

  constructor(
    readonly selection: Selection,
    readonly argumentsOf: (variables: Variables) => PageArguments,
  ) {}

  count(): (page: Page) => number {
    const index = this.#total(countAll);
    return (page) => Number(page.totals[index] ?? 0);
  }

  aggregate(column: Column, aggregate: "sum" | "avg" | "min" | "max"): (page: Page) => Value | null {
    const { dialect } = this.selection;
    const reference = dialect.reference(rootAlias, column.info);
    const { expression, decode } = dialect.storage(column).aggregate(reference, aggregate);
    const index = this.#total(expression);
    this.aggregateCells.push(index);
    return (page) => {
      const cell = page.totals[index] ?? null;
      try {
        return cell === null ? null : decode(cell);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        const subject = `The ${aggregate} of ${this.selection.model.name}.${column.name}`;
        throw new RowgateError("BAD_STORED_VALUE", `${subject} cannot be served. ${error.message}`);
      }
    };
  }

  /** The most statements that the page needs, whatever the number of rows. */
  get statements(): number {
    return Number(this.wantsRows) + Number(this.totals.length > 0) + this.selection.childStatements;
  }

  #total(expression: Sql): number {
    const known = this.totals.findIndex(
      (other) => other.text === expression.text && other.values.length === 0,
    );
    return known === -1 ? this.totals.push(expression) - 1 : known;
  }
}
