import type { Column, Model } from "../../catalog/model.js";
import { bind, empty, identifier, join, sql, trusted, type Cell, type Sql } from "../../sql/sql.js";
import type { Transaction } from "../session.js";
import { pendingDefault } from "./dialect.js";
import { sortKeyOf } from "./storage.js";

/** The column that keeps rows in the order in which they came. */
export const positionName = "rowgate position";

const position = identifier(positionName);
const log = identifier("rowgate log");

export type LoggedChange =
  | { readonly kind: "insert"; readonly position: Cell; readonly before?: undefined; readonly after: Cell[] }
  | { readonly kind: "update"; readonly position: Cell; readonly before: Cell[]; readonly after: Cell[] }
  | { readonly kind: "delete"; readonly before: Cell[] };

const nameOf = ({ info }: Column): Sql => identifier(info.name);

/** The table that stands for a source in a scratch database. A row is a cell for each of `columns`. */
export class ScratchTable {
  readonly #name: Sql;

  constructor(
    private readonly model: Model,
    private readonly columns: readonly Column[],
    private readonly key: readonly Column[],
  ) {
    this.#name = identifier(model.table.name);
  }

  /** Makes it anew, empty and without indexes, which are quicker to build over the rows. */
  async create(transaction: Transaction): Promise<void> {
    const columns = this.columns.map(
      (column) => sql`${nameOf(column)}${column.info.default ? sql` default ${pendingDefault}` : empty}`,
    );
    await transaction.run(sql`drop table if exists ${this.#name}`);
    await transaction.run(
      sql`create table ${this.#name} (${position} integer primary key, ${join(columns)})`,
    );
  }

  /** Throws a `ConstraintError` if two rows have one key. */
  async index(transaction: Transaction): Promise<void> {
    const sorted = (columns: readonly Column[]): Sql =>
      join(columns.map((column) => sortKeyOf(column.type, nameOf(column))));
    // The configuration may serve another key than the source's, and a locator holds whole cells.
    const lists = [sorted(this.key), sorted(this.model.key), join(this.model.key.map(nameOf))];
    for (const [place, list] of lists.entries()) {
      if (list.text === "" || lists.findIndex(({ text }) => text === list.text) < place) continue;
      const name = identifier(`rowgate index ${place}`);
      await transaction.run(
        sql`create ${place === 0 ? sql`unique ` : empty}index ${name} on ${this.#name} (${list})`,
      );
    }
  }

  async insert(transaction: Transaction, rows: readonly (readonly Cell[])[]): Promise<void> {
    await transaction.insertMany(this.model.table, this.columns, rows);
  }

  async replaceRow(transaction: Transaction, at: Cell, row: readonly Cell[]): Promise<void> {
    const cells = this.columns.map((column, index) => sql`${nameOf(column)} = ${bind(row[index] ?? null)}`);
    await transaction.run(sql`update ${this.#name} set ${join(cells)} where ${position} = ${bind(at)}`);
  }

  /** From now on, every change of a row is noted for `readLog`. */
  async startLog(transaction: Transaction): Promise<void> {
    const names = this.columns.map((_column, index) => trusted(`c${index}`));
    await transaction.run(sql`create table ${log} (kind, position, ${join(names)})`);
    const note = (kind: string, row: Sql): Sql => {
      const cells = [position, ...this.columns.map(nameOf)].map((name) => sql`${row}.${name}`);
      return sql`insert into ${log} values (${trusted(`'${kind}'`)}, ${join(cells)});`;
    };
    const bodies = {
      insert: note("insert", sql`new`),
      update: sql`${note("before", sql`old`)} ${note("update", sql`new`)}`,
      delete: note("delete", sql`old`),
    };
    for (const [event, body] of Object.entries(bodies)) {
      const name = identifier(`rowgate ${event}`);
      await transaction.run(
        sql`create trigger ${name} after ${trusted(event)} on ${this.#name} begin ${body} end`,
      );
    }
  }

  async readLog(transaction: Transaction): Promise<LoggedChange[]> {
    const changes: LoggedChange[] = [];
    let before: Cell[] = [];
    for await (const entries of transaction.stream(sql`select * from ${log} order by _rowid_`, 1000)) {
      for (const [kind, position = null, ...row] of entries) {
        if (kind === "before") before = row;
        else if (kind === "insert") changes.push({ kind, position, after: row });
        else if (kind === "update") changes.push({ kind, position, before, after: row });
        else changes.push({ kind: "delete", before: row });
      }
    }
    return changes;
  }

  async clearLog(transaction: Transaction): Promise<void> {
    await transaction.run(sql`delete from ${log}`);
  }
}
