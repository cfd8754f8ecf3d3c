import type { Model } from "../catalog/model.js";
import { tableId } from "../catalog/table-info.js";
import { RowgateError, type ErrorCode } from "../errors/rowgate-error.js";
import type { Statement } from "./statement.js";

interface ViewErrorOptions extends ErrorOptions {
  /** `BAD_CONFIGURATION` by default. */
  readonly code?: ErrorCode;
  /** Whether a bad value caused it, which may have been one of a named query's parameters. */
  readonly isAboutValue?: boolean;
}

/** The SQL of a view or a named query failed while it ran. A provider knows no models, so `naming` adds them. */
export class ViewError extends RowgateError {
  readonly #statement: Statement;
  readonly #reason: string;
  readonly #isAboutValue: boolean;

  /** `reason` is a sentence that quotes no stored value, since the caller may not be allowed to see its row. */
  constructor(statement: Statement, reason: string, options: ViewErrorOptions = {}) {
    super(options.code ?? "BAD_CONFIGURATION", describe("a view or a named query", reason), options);
    this.#statement = statement;
    this.#reason = reason;
    this.#isAboutValue = options.isAboutValue ?? false;
  }

  /** The same error, about those of `models` whose SQL the statement ran. */
  naming(models: readonly Model[]): RowgateError {
    const { opaque = [], intent } = this.#statement;
    const suspects = models.filter(({ kind, table }) =>
      kind === "query" ? table === intent?.table : kind === "view" && opaque.includes(tableId(table)),
    );
    if (suspects.length === 0) return this;
    const subject = suspects.map(({ name }) => name).join(" or ");
    const options = { cause: this.cause };
    if (this.#isAboutValue && suspects.some(({ query }) => query && query.params.holders.length > 0)) {
      const message = `The SQL that defines ${subject} failed with these params. ${this.#reason} Check them, and then that SQL.`;
      return new RowgateError("BAD_INPUT", message, options);
    }
    return new RowgateError(this.code, describe(subject, this.#reason), options);
  }
}

function describe(subject: string, reason: string): string {
  return `The SQL that defines ${subject} failed in the database. ${reason} Correct that SQL, or the data that it reads.`;
}
