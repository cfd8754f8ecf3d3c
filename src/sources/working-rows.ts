import type { Transaction } from "../providers/session.js";
import { positionName } from "../providers/scratch/scratch-table.js";
import type { KeyList } from "../sql/conditions.js";
import type { Cell } from "../sql/sql.js";
import { findRow, findsByKey, neededKeys } from "./find-row.js";
import type { ModelCaller } from "./model-caller.js";
import { scanRows } from "./scan-rows.js";
import { filling } from "./source-copy.js";

/** Brings a model's rows into a transaction's scratch table as its statements come to need them. */
export class WorkingRows {
  /** The keys for which the table is right, whether it holds such a row or not. */
  readonly #known = new Set<string>();
  #isWhole = false;

  constructor(
    private readonly caller: ModelCaller,
    private readonly scratch: Transaction,
  ) {}

  /** Without `needed`, loads every row. */
  async load(needed?: KeyList): Promise<void> {
    // A position can only have come from a row that is in the table.
    if (this.#isWhole || needed?.columns[0] === positionName) return;
    const keys = neededKeys(this.caller.source, needed);
    if (!keys) return this.#loadRest();
    for (const [identity, key] of keys) {
      if (this.#known.has(identity)) continue;
      const row = await findRow(this.caller, key);
      if (row) await this.#insert([row]);
      this.#known.add(identity);
    }
  }

  /** Only the other rows can show that a key is free, in a model that cannot be asked for it. */
  async loadForInsert(): Promise<void> {
    const { source } = this.caller;
    if (source.codec.key.length > 0 && !findsByKey(source)) await this.load();
  }

  /** Whether a written row's key is free among the rows that are not in the table. */
  async claimKey(row: readonly Cell[]): Promise<boolean> {
    const { codec } = this.caller.source;
    const key = codec.keyCells(row);
    const identity = codec.identify(key);
    if (this.#isWhole || key.length === 0 || this.#known.has(identity)) return true;
    if (await findRow(this.caller, key)) return false;
    this.#known.add(identity);
    return true;
  }

  /** Gives the function that forgets what is loaded from now on, for when a savepoint is rolled back. */
  mark(): () => void {
    const [size, wasWhole] = [this.#known.size, this.#isWhole];
    return () => {
      for (const identity of [...this.#known].slice(size)) this.#known.delete(identity);
      this.#isWhole = wasWhole;
    };
  }

  async #loadRest(): Promise<void> {
    const { codec } = this.caller.source;
    for await (const rows of scanRows(this.caller)) {
      await this.#insert(rows.filter((row) => !this.#known.has(codec.identify(codec.keyCells(row)))));
    }
    this.#isWhole = true;
  }

  async #insert(rows: readonly Cell[][]): Promise<void> {
    const { source } = this.caller;
    await filling(source, source.table.insert(this.scratch, rows));
    await source.table.clearLog(this.scratch);
  }
}
