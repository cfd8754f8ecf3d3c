import type { Column, Model, Relation } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Selected } from "../providers/dialect.js";
import type { Cell } from "../sql/sql.js";
import { formatText } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import { encodeNodeId } from "./node-id.js";
import type { Page, PagePlan } from "./page.js";
import type { Row, Selection, TableRef } from "./selection.js";

export type Getter<Result> = (row: Row) => Result;

/** One object of the response. Each method selects something, and returns how to read it from a row. */
export class RowSelection {
  readonly model: Model;

  constructor(
    readonly selection: Selection,
    readonly table: TableRef = selection.root,
    /** The cell that is NULL when this row is a joined one and is absent. */
    readonly presence?: number,
  ) {
    this.model = table.model;
  }

  /** The getter throws `BAD_STORED_VALUE` for what the column's scalar cannot carry. */
  value(column: Column): Getter<Value | null> {
    const { index, decode, alwaysDecodes } = this.#select(column, 1);
    // Naming the row takes its key, which is selected only where it could be needed.
    const mayFail = !alwaysDecodes || (column.info.nullable && !column.nullable);
    const describeRow = mayFail ? this.#describer() : () => "";
    const stray = (row: Row, problem: string): RowgateError => {
      const where = `${this.model.name}.${column.name}${describeRow(row)}`;
      const cure = column.nullable
        ? ""
        : ` To have the rest of the page served, configure models: { ${this.model.name}: { columns: { ${column.name}: { nullable: true } } } }.`;
      return new RowgateError(
        "BAD_STORED_VALUE",
        `The stored value of ${where} cannot be served. ${problem}${cure}`,
      );
    };
    return (row) => {
      const cell = row[index] ?? null;
      if (cell === null) {
        if (column.nullable) return null;
        throw stray(row, "It is NULL.");
      }
      try {
        return decode(cell);
      } catch (error) {
        throw error instanceof ValueError ? stray(row, error.message) : error;
      }
    };
  }

  /** As `value`, but a stray value is given as its text, so that its row can still be named and repaired. */
  lenientValue(column: Column, uses = 0): Getter<Value | null> {
    const { index, decode } = this.#select(column, uses);
    return (row) => {
      const cell = row[index] ?? null;
      try {
        return cell === null ? null : decode(cell);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        return cell instanceof Uint8Array ? Buffer.from(cell).toString("base64") : String(cell);
      }
    };
  }

  /** The values of `columns` by field name. */
  record(columns: Iterable<Column>): Getter<Record<string, Value | null>> {
    const getters = [...columns].map((column) => [column.name, this.lenientValue(column)] as const);
    return (row) => Object.fromEntries(getters.map(([name, get]) => [name, get(row)]));
  }

  rawCells(columns: readonly Column[]): Getter<Cell[]> {
    const indexes = columns.map((column) => this.selection.add(this.table, column));
    return (row) => indexes.map((index) => row[index] ?? null);
  }

  blobLength(column: Column): Getter<number | null> {
    const { selection } = this;
    const index = selection.add(this.table, column, (cell) => selection.dialect.blobLength(column, cell));
    return (row) => ((row[index] ?? null) === null ? null : Number(row[index]));
  }

  blobStart(column: Column, size: number): Getter<Uint8Array | null> {
    const { dialect } = this.selection;
    const index = this.selection.add(this.table, column, (cell) => dialect.blobSlice(column, cell, 0, size));
    return (row) => {
      const cell = row[index] ?? null;
      return cell === null ? null : dialect.bytes(cell);
    };
  }

  /** `uses` is how many times the response will hold the id, and so the key. */
  nodeId(uses = 0): Getter<string> {
    const { model } = this;
    const getters = model.tieBreakers.map((column) => {
      const get = this.lenientValue(column, uses);
      return (row: Row) => {
        const value = get(row);
        return value === null || typeof value === "string" ? value : formatText(column.type, value);
      };
    });
    return (row) => {
      const texts = getters.map((get) => get(row));
      return encodeNodeId(model, texts.includes(null) ? texts : texts.slice(0, model.key.length));
    };
  }

  /** Joins a to-one relation. Its cells are in the same row, which the getter gives if it is present. */
  related(relation: Relation): { readonly target: RowSelection; readonly get: Getter<Row | null> } {
    const table = this.selection.join(this.table, relation);
    const [presence = 0] = relation.targetColumns
      .slice(0, 1)
      .map((column) => this.selection.add(table, column));
    return {
      target: new RowSelection(this.selection, table, presence),
      get: (row) => (row[presence] === null ? null : row),
    };
  }

  children(relation: Relation, plan: PagePlan): Getter<Page | undefined> {
    const link = relation.columns.map((column) => this.selection.add(this.table, column));
    const index = this.selection.children.push({ relation, plan, link, presence: this.presence }) - 1;
    return (row) => row.pages?.[index];
  }

  #select(column: Column, uses: number): Selected & { readonly index: number } {
    const { dialect } = this.selection;
    const storage = dialect.storage(column);
    const index = this.selection.add(this.table, column, (cell) => storage.select(cell).expression, uses);
    return { ...storage.select(dialect.reference(this.table.alias, column.info)), index };
  }

  #describer(): Getter<string> {
    if (!this.selection.showsKeyOf(this.model)) return () => "";
    const key = this.record(this.model.key);
    return (row) => ` in the row ${JSON.stringify(key(row))}`;
  }
}
