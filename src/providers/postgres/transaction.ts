import type { Column, Model } from "../../catalog/model.js";
import { bind, identifier, join, sql, trusted, type Cell, type Sql } from "../../sql/sql.js";
import type { Transaction } from "../provider.js";
import { dialect } from "./dialect.js";
import { unlinkUnused } from "./blobs/large-objects.js";
import type { Lease } from "./connections/lease.js";
import { nativeOf } from "./values/native.js";
import { PostgresSession } from "./session.js";
import { unnestCells } from "./values/cell-lists.js";

export class PostgresTransaction extends PostgresSession implements Transaction {
  readonly #releasedObjects = new Set<string>();
  #savepointCount = 0;

  constructor(
    lease: Lease,
    private readonly dryRun: boolean,
  ) {
    super(lease);
  }

  async run(statement: Sql): Promise<number> {
    const { tag } = await this.lease.send({ statement }, this.lease.options.maxBytes);
    return Number(/^(?:INSERT 0|UPDATE|DELETE|MERGE) (\d+)$/.exec(tag)?.[1] ?? 0);
  }

  async insertMany(
    model: Model,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<void> {
    if (rows.length === 0) return;
    const table = dialect.source(model);
    if (columns.length === 0) {
      await this.run(
        sql`insert into ${table} select from pg_catalog.generate_series(1, ${bind(rows.length)}::int4)`,
      );
      return;
    }
    const names = join(columns.map((column) => identifier(column.info.name)));
    const { from, cells } = unnestCells(sql`given`, columns, rows, "encoded");
    await this.run(
      sql`insert into ${table} (${names}) overriding system value select ${join(cells)} from ${from}`,
    );
  }

  async deferForeignKeys(): Promise<void> {
    await this.lease.send({ statement: sql`set constraints all deferred` });
  }

  async savepoint<Result>(work: () => Promise<Result>): Promise<Result> {
    this.lease.needTransaction();
    const name = trusted(`rowgate_${String(++this.#savepointCount)}`);
    const send = (command: Sql) => this.lease.send({ statement: sql`${command} ${name}`, once: true });
    await send(sql`savepoint`);
    try {
      const result = await work();
      await send(sql`release`);
      return result;
    } catch (error) {
      await send(sql`rollback to`);
      await send(sql`release`);
      throw error;
    }
  }

  async advanceGeneratedKeys(model: Model): Promise<void> {
    // A rollback would not move the sequence back.
    if (this.dryRun) return;
    for (const column of model.columns.values()) {
      const { sequence } = nativeOf(column);
      if (sequence === undefined) continue;
      await this.rows(sql`select pg_catalog.setval(seqrelid, highest)
        from pg_catalog.pg_sequence,
          (select max(${identifier(column.info.name)})::int8 from ${dialect.source(model)}) as used (highest)
        where case
          when seqrelid = ${bind(sequence)}::oid and seqincrement > 0 and highest between seqmin and seqmax
            and pg_catalog.has_sequence_privilege(seqrelid, 'update')
            and pg_catalog.has_sequence_privilege(seqrelid, 'usage, select')
          then highest > coalesce(pg_catalog.pg_sequence_last_value(seqrelid), pg_catalog.nextval(seqrelid))
        end`);
    }
  }

  async releaseBlobs(model: Model, columns: readonly Column[], condition: Sql): Promise<void> {
    const names = columns
      .filter((column) => nativeOf(column).largeObject)
      .map(({ info }) => identifier(info.name));
    if (names.length === 0) return;
    this.lease.needTransaction();
    const rows = await this.rows(
      sql`select ${join(names)} from ${dialect.source(model)} as t where ${condition}`,
    );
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
