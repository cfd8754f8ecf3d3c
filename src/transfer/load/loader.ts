import { createMany, upsertMany, type Destination } from "../../edits/many-rows.js";
import { Refusal, type EditProblem } from "../../edits/refusal.js";
import type { ImportMode } from "../options.js";
import type { LoadCounts, LoadRow } from "./load-row.js";
import { ParentsFirst } from "./parents-first.js";
import type { Replacement } from "./replacement.js";

const batchRows = 1000;
/** How many rows may wait for a generated key. */
const mostHeldBack = 10_000;

export interface LoaderOptions<Row> {
  readonly mode: ImportMode;
  readonly replacement?: Replacement;
  /** Told of each refusal. The load goes on to find more, unless this throws. */
  readonly refuse: (row: Row, problem: EditProblem) => void;
}

/** Writes rows into one model, many at a time, and finds out which of them are refused. */
export class Loader<Row extends LoadRow> {
  readonly counts: LoadCounts = { created: 0, updated: 0, unchanged: 0, deleted: 0 };
  readonly #parentsFirst: ParentsFirst<Row>;
  /** Where a row holds the columns that the database may number by itself. */
  readonly #numbered: readonly number[];
  readonly #unnumbered: Row[] = [];
  #hasExplicitKeys = false;

  constructor(
    private readonly target: Destination,
    private readonly options: LoaderOptions<Row>,
  ) {
    this.#parentsFirst = new ParentsFirst(target);
    this.#numbered = target.columns.flatMap(({ info }, position) =>
      info.default && info.default.value === undefined && /Int$|Numeric/.test(info.type.kind)
        ? [position]
        : [],
    );
  }

  async write(rows: readonly Row[]): Promise<void> {
    for (const batch of inBatches(rows)) await this.#writeInOrder(await this.#parentsFirst.admit(batch));
    if (this.#unnumbered.length > mostHeldBack) await this.#writeUnnumbered();
  }

  async finish(): Promise<void> {
    const { ordered, circular } = this.#parentsFirst.release();
    for (const batch of inBatches(ordered)) await this.#writeInOrder(batch);
    if (circular.length > 0) await this.target.writer.transaction.deferForeignKeys();
    // Whole, as a key that cannot be deferred is checked at the end of each statement.
    await this.#writeInOrder(circular);
    await this.#writeUnnumbered();
  }

  /** Makes sure that the next generated key is free. */
  async advanceKeys(): Promise<void> {
    const { writer, model } = this.target;
    if (this.#hasExplicitKeys) await writer.transaction.advanceGeneratedKeys(model);
    this.#hasExplicitKeys = false;
  }

  /** Rows that bring their keys go first, so that no generated key takes one of them. */
  async #writeInOrder(rows: readonly Row[]): Promise<void> {
    const keyed = rows.filter((row) => {
      const isKeyed = this.#numbered.every((position) => row.values[position] !== undefined);
      if (!isKeyed) this.#unnumbered.push(row);
      return isKeyed;
    });
    await this.#writeBatch(keyed);
    this.#hasExplicitKeys ||= this.#numbered.length > 0 && keyed.length > 0;
  }

  async #writeUnnumbered(): Promise<void> {
    if (this.#unnumbered.length === 0) return;
    await this.advanceKeys();
    for (const batch of inBatches(this.#unnumbered.splice(0))) await this.#writeBatch(batch);
    this.#hasExplicitKeys = this.#numbered.length > 1;
  }

  async #writeBatch(rows: readonly Row[]): Promise<void> {
    if (rows.length === 0) return;
    const problems = await this.#attempt(rows);
    if (!problems) return;
    // Each row by itself, to learn which are refused.
    for (const row of rows) {
      const own = rows.length === 1 ? problems : await this.#attempt([row]);
      for (const problem of own ?? []) this.options.refuse(row, problem);
    }
  }

  /** Writes the rows and counts them, or else undoes it all and gives the reasons. */
  async #attempt(rows: readonly Row[]): Promise<readonly EditProblem[] | undefined> {
    const { target, options } = this;
    const values = rows.map((row) => row.values);
    let found;
    try {
      found = await target.writer.transaction.savepoint(async () => {
        if (options.mode !== "append") return upsertMany(target, values);
        await createMany(target, values);
        return [];
      });
    } catch (error) {
      if (error instanceof Refusal) return error.problems;
      throw error;
    }
    for (const [index, row] of rows.entries()) {
      const match = found[index];
      this.counts[!match ? "created" : match.isChanged ? "updated" : "unchanged"]++;
      if (!match || !options.replacement || options.replacement.keep(match.locator)) continue;
      const fields = target.key.map(({ name }) => name);
      options.refuse(row, { code: "UNIQUE", message: "An earlier row has the same key.", fields });
    }
    return undefined;
  }
}

function* inBatches<Row>(rows: readonly Row[]): Iterable<readonly Row[]> {
  for (let start = 0; start < rows.length; start += batchRows) yield rows.slice(start, start + batchRows);
}
