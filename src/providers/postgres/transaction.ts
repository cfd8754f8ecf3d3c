import type { Column, Model } from "../../catalog/model.js";
import type { TableInfo } from "../../catalog/table-info.js";
import { bind, identifier, join, sql, type Cell, type Sql } from "../../sql/sql.js";
import type { LockResult, Transaction, WriteResult } from "../session.js";
import { rootAlias, withIntent, type Select, type Statement, type Write } from "../statement.js";
import { unlinkUnused } from "./blobs/large-objects.js";
import { rowsChanged, type Lease } from "./connections/lease.js";
import { dialect, tableName } from "./dialect.js";
import { lockForDelete, lockForUpdate } from "./lock.js";
import { PostgresSession } from "./session.js";
import { unnestCells } from "./values/cell-lists.js";
import { nativeOf } from "./values/native.js";
import { inSavepoint, runWrite, unreadableColumns } from "./write.js";

export class PostgresTransaction extends PostgresSession implements Transaction {
  readonly #releasedObjects = new Set<string>();

  constructor(
    lease: Lease,
    private readonly dryRun: boolean,
  ) {
    super(lease);
  }

  async run(statement: Statement): Promise<number> {
    return rowsChanged(await this.lease.send({ statement }, this.lease.options.maxBytes));
  }

  write(write: Write): Promise<WriteResult> {
    return runWrite(this.lease, write);
  }

  async insertMany(
    table: TableInfo,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<number> {
    if (rows.length === 0) return 0;
    const names = join(columns.map((column) => identifier(column.info.name)));
    const { from, cells } = unnestCells(sql`given`, columns, rows, "encoded");
    const contents =
      columns.length === 0
        ? sql`select from pg_catalog.generate_series(1, ${bind(rows.length)}::int4)`
        : sql`(${names}) overriding system value select ${join(cells)} from ${from}`;
    // Each column's cells are one bound array.
    const values = columns.map((column) => ({ column, value: bind(null) }));
    const intent = { label: `insert ${table.name}`, table, writes: "insert", values } as const;
    return this.run(withIntent(sql`insert into ${tableName(table)} ${contents}`, intent));
  }

  lock(select: Select, verb: "update" | "delete", key: readonly Sql[]): Promise<LockResult> {
    return verb === "update" ? lockForUpdate(this.lease, select) : lockForDelete(this.lease, select, key);
  }

  unreadable(table: TableInfo): Promise<ReadonlySet<string>> {
    return unreadableColumns(this.lease, table);
  }

  async deferForeignKeys(): Promise<void> {
    await this.lease.send({ statement: sql`set constraints all deferred` });
  }

  savepoint<Result>(work: () => Promise<Result>): Promise<Result> {
    return inSavepoint(this.lease, work);
  }

  async advanceGeneratedKeys(model: Model): Promise<void> {
    // A rollback would not move the sequence back.
    if (this.dryRun) return;
    const unreadable = await this.unreadable(model.table);
    for (const column of model.columns.values()) {
      const { sequence } = nativeOf(column);
      if (sequence === undefined || unreadable.has(column.info.name)) continue;
      await this.rows(sql`select pg_catalog.setval(seqrelid, highest)
        from pg_catalog.pg_sequence,
          (select max(${identifier(column.info.name)})::int8 from ${tableName(model.table)}) as used (highest)
        where case
          when seqrelid = ${bind(sequence)}::oid and seqincrement > 0 and highest between seqmin and seqmax
            and pg_catalog.has_sequence_privilege(seqrelid, 'update')
            and pg_catalog.has_sequence_privilege(seqrelid, 'usage, select')
          then highest > coalesce(pg_catalog.pg_sequence_last_value(seqrelid), pg_catalog.nextval(seqrelid))
        end`);
    }
  }

  async releaseBlobs(table: TableInfo, columns: readonly Column[], condition: Sql): Promise<void> {
    // An object whose name may not be read stays behind, as it would after plain SQL.
    const unreadable = await this.unreadable(table);
    const list = columns
      .filter((column) => nativeOf(column).largeObject && !unreadable.has(column.info.name))
      .map(({ info }) => dialect.reference(rootAlias, info));
    if (list.length === 0) return;
    const rows = await this.rows(dialect.select({ table, list, where: [condition] }));
    for (const cell of rows.flat()) if (typeof cell === "string") this.#releasedObjects.add(cell);
  }

  /** Commits, or for a dry run checks what a commit would. */
  async finish(): Promise<void> {
    if (this.dryRun) {
      await this.lease.send({ statement: sql`set constraints all immediate` });
      return;
    }
    if (this.#releasedObjects.size > 0) await unlinkUnused(this, [...this.#releasedObjects]);
    await this.lease.commit();
  }
}
