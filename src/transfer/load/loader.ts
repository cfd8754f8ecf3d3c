import { createMany, inputOf } from "../../edits/create-many.js";
import { createRow } from "../../edits/create-row.js";
import { Refusal, type EditProblem } from "../../edits/refusal.js";
import { ConstraintError } from "../../providers/constraint-error.js";
import type { ImportMode } from "../options.js";
import type { LoadCounts, LoadRow } from "./load-row.js";
import { ParentsFirst } from "./parents-first.js";
import type { Replacement } from "./replacement.js";
import { upsertEach, upsertMany, type Match, type Target } from "./upsert-many.js";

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
    private readonly target: Target,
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
    const { target, options } = this;
    const { writer, model, columns } = target;
    const appends = options.mode === "append";
    const all = async (): Promise<Match<Row>[]> => {
      if (!appends) return upsertMany(target, rows);
      await createMany(
        writer,
        model,
        columns,
        rows.map(({ values }) => values),
      );
      return [];
    };
    const one = async (row: Row): Promise<Match<Row>[]> => {
      if (!appends) return upsertEach(target, [row]);
      await createRow(writer, { kind: "create", model, input: inputOf(columns, row.values) }, undefined);
      return [];
    };
    if (!(await this.#attempt(rows.length, all))) return;
    for (const row of rows) {
      for (const problem of (await this.#attempt(1, () => one(row))) ?? []) options.refuse(row, problem);
    }
  }

  /** Counts what `work` wrote, or else undoes it and gives the reasons. */
  async #attempt(
    count: number,
    work: () => Promise<Match<Row>[]>,
  ): Promise<readonly EditProblem[] | undefined> {
    let matches: Match<Row>[];
    try {
      matches = await this.target.writer.transaction.savepoint(work);
    } catch (error) {
      if (error instanceof Refusal) return error.problems;
      if (error instanceof ConstraintError) return [{ code: error.code, message: error.message, fields: [] }];
      throw error;
    }
    const { replacement, refuse } = this.options;
    this.counts.created += count - matches.length;
    for (const { row, locator, changed } of matches) {
      this.counts[changed ? "updated" : "unchanged"]++;
      if (!replacement || replacement.keep(locator)) continue;
      const fields = this.target.key.map(({ name }) => name);
      refuse(row, { code: "UNIQUE", message: "An earlier row has the same key.", fields });
    }
    return undefined;
  }
}

function* inBatches<Row>(rows: readonly Row[]): Iterable<readonly Row[]> {
  for (let start = 0; start < rows.length; start += batchRows) yield rows.slice(start, start + batchRows);
}
