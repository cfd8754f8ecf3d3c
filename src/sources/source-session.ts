import { RowgateError } from "../errors/rowgate-error.js";
import type { Provider, ReadOptions } from "../providers/provider.js";
import type { Session } from "../providers/session.js";
import type { Reads, Statement } from "../providers/statement.js";
import type { Cell } from "../sql/sql.js";
import { findRow, neededKeys } from "./find-row.js";
import { ModelCaller } from "./model-caller.js";
import { SourceBytes } from "./source-bytes.js";
import { countRows, readPage } from "./read-page.js";
import { filling, type SourceCopy } from "./source-copy.js";
import type { Source } from "./source.js";

/** One read. A statement runs over just the rows that it needs if the model can give those, and else over the copy. */
export class SourceSession implements Session {
  readonly bytes: SourceBytes;
  readonly #caller: ModelCaller;
  /** So that the statements of one read agree about a row. */
  readonly #found = new Map<string, Cell[] | undefined>();
  #refreshed: Promise<void> | undefined;
  #whole: Session | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
    private readonly copy: SourceCopy,
    /** A database whose table is empty, except within a transaction. */
    private readonly excerpts: () => Promise<Provider>,
  ) {
    this.#caller = new ModelCaller(source, options.lifetime);
    this.bytes = new SourceBytes(this.#caller, options.maxBytes);
  }

  /** A session of the copy takes its snapshot at its first statement, and so after the refresh. */
  run<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.copy.database.read(this.options, (whole) => {
      this.#whole = whole;
      return work(this);
    });
  }

  async rows(statement: Statement): Promise<Cell[][]> {
    const rows = (await this.#overExcerpt(statement)) ?? (await (await this.#freshCopy()).rows(statement));
    return this.bytes.fill(rows);
  }

  async *stream(statement: Statement, batchSize: number): AsyncIterable<Cell[][]> {
    const excerpt = await this.#overExcerpt(statement);
    if (excerpt?.length === 0) return;
    const batches = excerpt ? [excerpt] : (await this.#freshCopy()).stream(statement, batchSize);
    for await (const rows of batches) yield* this.bytes.fillInParts(rows);
  }

  records(): Promise<never> {
    return Promise.reject(
      new RowgateError("BAD_INPUT", "A source is not in the database, so SQL cannot reach it."),
    );
  }

  async #freshCopy(): Promise<Session> {
    await (this.#refreshed ??= this.copy.refresh(this.#caller));
    if (!this.#whole) throw new TypeError("The session is not running");
    return this.#whole;
  }

  async #overExcerpt(statement: Statement): Promise<Cell[][] | undefined> {
    const { source } = this;
    const reads = statement.intent?.reads;
    if (!reads || this.#refreshed || source.model.isCopiedAhead) return undefined;
    if (reads.kind === "count") {
      const count = await countRows(this.#caller);
      return count === undefined ? undefined : [[BigInt(count)]];
    }
    const rows = await this.#neededRows(reads);
    if (!rows) return undefined;
    const { lifetime, maxBytes } = this.options;
    return (await this.excerpts()).write({ lifetime, maxBytes, dryRun: true }, async (transaction) => {
      await filling(source, source.table.insert(transaction, rows));
      return transaction.rows(reads.kind === "page" ? reads.overPage() : statement);
    });
  }

  async #neededRows(reads: Exclude<Reads, { kind: "count" }>): Promise<Cell[][] | undefined> {
    if (reads.kind === "page")
      return this.source.servesOwnKey ? readPage(this.#caller, reads.page) : undefined;
    const needed = neededKeys(this.source, reads.keys);
    if (!needed) return undefined;
    const rows: Cell[][] = [];
    for (const [identity, key] of needed) {
      if (!this.#found.has(identity)) this.#found.set(identity, await findRow(this.#caller, key));
      const row = this.#found.get(identity);
      if (row) rows.push(row);
    }
    return rows;
  }
}
