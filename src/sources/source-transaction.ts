import { rm } from "node:fs/promises";
import type { Column } from "../catalog/model.js";
import type { TableInfo } from "../catalog/table-info.js";
import { compileWrite } from "../providers/compile.js";
import { ConstraintError } from "../providers/constraint-error.js";
import type { Provider, WriteOptions } from "../providers/provider.js";
import type { LockResult, Transaction, WriteResult } from "../providers/session.js";
import { pendingName, scratchDialect, scratchGrammar } from "../providers/scratch/dialect.js";
import type { Select, Statement, Write } from "../providers/statement.js";
import type { Cell, Sql } from "../sql/sql.js";
import { completeRow } from "./complete-row.js";
import type { ModelCaller } from "./model-caller.js";
import { ChangeWriter, type ModelChange } from "./model-change.js";
import { SourceBytes } from "./source-bytes.js";
import { WorkingRows } from "./working-rows.js";

/** Tries a batch of edits on a scratch table, and notes the calls that would make them in the model. */
export class SourceTransaction implements Transaction {
  readonly changes: ModelChange[] = [];
  readonly bytes: SourceBytes;
  readonly #writer: ChangeWriter;
  readonly #working: WorkingRows;
  readonly #uploads: string[] = [];

  constructor(
    private readonly caller: ModelCaller,
    private readonly options: WriteOptions,
    private readonly scratch: Transaction,
    private readonly database: Provider,
  ) {
    this.bytes = new SourceBytes(caller, options.maxBytes);
    this.#writer = new ChangeWriter(caller.source.codec, this.bytes);
    this.#working = new WorkingRows(caller, scratch);
  }

  async rows(statement: Statement): Promise<Cell[][]> {
    await this.#loadFor(statement);
    const rows = await this.scratch.rows(statement);
    const defaults = await this.#follow();
    const settle = (cell: Cell): Cell => {
      const pending = pendingName(cell);
      return pending === undefined ? cell : (defaults.get(pending) ?? null);
    };
    return this.bytes.fill(defaults.size > 0 ? rows.map((row) => row.map(settle)) : rows);
  }

  async *stream(statement: Statement, batchSize: number): AsyncIterable<Cell[][]> {
    await this.#loadFor(statement);
    for await (const rows of this.scratch.stream(statement, batchSize)) {
      yield* this.bytes.fillInParts(rows);
    }
  }

  /** A hook's SQL is for the database, where this transaction could not undo a write. */
  records(statement: Sql): Promise<Record<string, unknown>[]> {
    const { lifetime, identity, maxBytes } = this.options;
    const options = { lifetime, identity, maxBytes, snapshot: true, fresh: true };
    return this.database.read(options, (session) => session.records(statement));
  }

  async run(statement: Statement): Promise<number> {
    await this.#loadFor(statement);
    const count = await this.scratch.run(statement);
    await this.#follow();
    return count;
  }

  async write(write: Write): Promise<WriteResult> {
    const statement = compileWrite(scratchGrammar, write);
    const rows = write.returning?.length ? await this.rows(statement) : undefined;
    const count = rows?.length ?? (await this.run(statement));
    return { count, rows: rows ?? [], wroteElsewhere: () => Promise.resolve(false) };
  }

  async insertMany(
    table: TableInfo,
    columns: readonly Column[],
    rows: readonly (readonly Cell[])[],
  ): Promise<number> {
    await this.#working.loadForInsert();
    const count = await this.scratch.insertMany(table, columns, rows);
    await this.#follow();
    return count;
  }

  /** A source takes one batch of edits at a time. */
  async lock(select: Select): Promise<LockResult> {
    return { rows: await this.rows(scratchDialect.select(select)) };
  }

  unreadable(table: TableInfo): Promise<ReadonlySet<string>> {
    return this.scratch.unreadable(table);
  }

  async savepoint<Result>(work: () => Promise<Result>): Promise<Result> {
    const { length } = this.changes;
    const forget = this.#working.mark();
    try {
      return await this.scratch.savepoint(work);
    } catch (error) {
      this.changes.length = length;
      forget();
      throw error;
    }
  }

  advanceGeneratedKeys(): Promise<void> {
    return Promise.resolve();
  }

  deferForeignKeys(): Promise<void> {
    return Promise.resolve();
  }

  releaseBlobs(): Promise<void> {
    return Promise.resolve();
  }

  /** The path for a scratch file that lasts until `dispose`. */
  newUpload(): string {
    const path = this.caller.source.folder.newPath();
    this.#uploads.push(path);
    return path;
  }

  async dispose(): Promise<void> {
    await Promise.all(this.#uploads.map((path) => rm(path, { force: true })));
  }

  #loadFor({ intent }: Statement): Promise<void> {
    if (intent?.writes === "insert") return this.#working.loadForInsert();
    return this.#working.load(intent?.reads?.kind === "keys" ? intent.reads.keys : undefined);
  }

  /** Takes up what the last statement changed, and gives the defaults that it left pending. */
  async #follow(): Promise<Map<string, Cell>> {
    const { table, codec } = this.caller.source;
    const defaults = new Map<string, Cell>();
    const logged = await table.readLog(this.scratch);
    for (const entry of logged) {
      if (entry.kind !== "delete") {
        if (await completeRow(this.caller, this.#writer, entry, defaults)) {
          await table.replaceRow(this.scratch, entry.position, entry.after);
        }
        if (!(await this.#working.claimKey(entry.after))) {
          const columns = codec.key.map(({ name }) => name);
          throw new ConstraintError("UNIQUE", "Another row already has this value.", { columns });
        }
      }
      const change = this.#writer.changeOf(entry);
      if (change) this.changes.push(change);
    }
    if (logged.length > 0) await table.clearLog(this.scratch);
    return defaults;
  }
}
