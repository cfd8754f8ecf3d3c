import { constants } from "node:buffer";
import type pg from "pg";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { spell, type Cell, type Sql } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";
import { WireQuery, type Wire } from "./pg-internals.js";
import type { Statement } from "../../statement.js";
import type { StatementCache } from "./statement-cache.js";

export interface Step {
  /** If absent, the step fetches more rows from `portal`. */
  readonly statement?: Statement;
  /** Do not keep it as a prepared statement. */
  readonly once?: boolean;
  /** Asks for `fields`; "only" does so without running the statement. */
  readonly describe?: "also" | "only";
  /** Statements to run just before this one, whose rows are wanted too. Only on a batch's last step. */
  readonly earlier?: readonly Sql[];
  readonly portal?: string;
  readonly rowLimit?: number;
}

export interface Reply {
  readonly rows: (string | null)[][];
  /** The rows of each of `Step.earlier`. */
  readonly earlierRows: readonly (string | null)[][][];
  readonly fields: readonly pg.FieldDef[];
  /** Such as "UPDATE 3". Empty while a portal has more rows. */
  readonly tag: string;
}

/** The driver throws outside any promise on a field that is too long for a string. */
const longestRow = constants.MAX_STRING_LENGTH - 1024 * 1024;
const mostParameters = 65_535;

function toParameter(cell: Cell): string | Buffer | null {
  if (cell === null) return null;
  if (typeof cell === "object") return Buffer.from(cell.buffer, cell.byteOffset, cell.byteLength);
  return typeof cell === "string" ? cell : String(cell);
}

export function checkText(text: string): string {
  if (text.includes("\0")) throw new ValueError("PostgreSQL cannot hold the character U+0000 in text.");
  return text;
}

export function checkParameters({ values }: Sql): void {
  if (values.length > mostParameters) {
    const message = `One statement takes at most ${String(mostParameters)} values. Send fewer at a time.`;
    throw new RowgateError("LIMIT_EXCEEDED", message);
  }
  for (const value of values) if (typeof value === "string") checkText(value);
}

/**
 * Several statements in one round trip, answered with the last one's rows as text. Unless one of them
 * begins a transaction, they share an implicit one.
 */
export class Batch extends WireQuery {
  #rows: (string | null)[][] = [];
  #fields: readonly pg.FieldDef[] = [];
  #tag = "";
  readonly #earlierRows: (string | null)[][][] = [];
  /** How many statements at the end have their rows kept. */
  readonly #kept: number;
  #stepsLeft: number;
  #bytes = 0;
  #bytesAtLastRow = 0;

  constructor(
    private readonly steps: readonly Step[],
    private readonly statements: StatementCache,
    private readonly maxBytes: number,
    private readonly resolve: (reply: Reply) => void,
    readonly handleError: (error: Error) => void,
  ) {
    super();
    this.#kept = 1 + (steps.at(-1)?.earlier?.length ?? 0);
    this.#stepsLeft = steps.length + this.#kept - 1;
  }

  protected write(wire: Wire): void {
    this.statements.startBatch(wire);
    for (const step of this.steps) {
      for (const statement of step.earlier ?? []) this.#writeStep(wire, { statement });
      this.#writeStep(wire, step);
    }
    wire.sync();
  }

  /** Counts bytes as they arrive, before the driver buffers them. Returns an error once they exceed a limit. */
  receive(length: number): RowgateError | undefined {
    this.#bytes += length;
    if (this.#bytes > this.maxBytes) {
      const message =
        "The response would be larger than limits.maxResponseBytes allows. Ask for less at a time.";
      return new RowgateError("LIMIT_EXCEEDED", message);
    }
    if (this.#bytes - this.#bytesAtLastRow <= longestRow) return undefined;
    return new RowgateError(
      "LIMIT_EXCEEDED",
      "A row is too large to read whole. Leave out its largest column.",
    );
  }

  handleRowDescription(message: { fields: pg.FieldDef[] }): void {
    this.#fields = message.fields;
  }

  handleDataRow(message: { fields: (string | null)[] }): void {
    this.#bytesAtLastRow = this.#bytes;
    if (this.#stepsLeft <= this.#kept) this.#rows.push(message.fields);
  }

  handleCommandComplete(message: { text: string }): void {
    if (--this.#stepsLeft === 0) this.#tag = message.text;
    else if (this.#stepsLeft < this.#kept) this.#earlierRows.push(this.#rows.splice(0));
  }

  handleEmptyQuery(): void {
    this.#stepsLeft--;
  }

  handlePortalSuspended(): void {
    this.#stepsLeft--;
  }

  handleReadyForQuery(): void {
    this.resolve({ rows: this.#rows, earlierRows: this.#earlierRows, fields: this.#fields, tag: this.#tag });
  }

  #writeStep(wire: Wire, { statement, once, describe, portal = "", rowLimit = 0 }: Step): void {
    if (statement) {
      let name = once ? undefined : this.statements.find(statement.text);
      if (name === undefined) {
        name = once ? "" : this.statements.add(statement.text);
        wire.parse({ name, text: spell(statement.text, (position) => `$${String(position)}`) });
      }
      if (describe) wire.describe({ type: "S", name });
      if (describe === "only") return;
      wire.bind({ statement: name, portal, values: statement.values.map(toParameter) });
    }
    wire.execute({ portal, rows: rowLimit });
  }
}
