import { RowgateError } from "../errors/rowgate-error.js";
import { ConstraintError } from "../providers/constraint-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Provider } from "../providers/provider.js";
import type { Transaction } from "../providers/session.js";
import { ModelCaller } from "./model-caller.js";
import { scanRows } from "./scan-rows.js";
import type { Source } from "./source.js";

/** Runs work that puts a model's rows into a scratch table, where only its keys can be refused. */
export async function filling({ codec }: Source, work: Promise<void>): Promise<void> {
  try {
    await work;
  } catch (error) {
    throw error instanceof ConstraintError ? codec.fault("gave two rows with the same key") : error;
  }
}

/** All the rows of a model, on disk, for what it cannot answer by itself. Readers keep their snapshots while it is renewed. */
export class SourceCopy {
  #clock = 0;
  #held: { readonly startedAt: number; readonly version: unknown } | undefined;
  readonly #open = new Lifetime();

  constructor(
    private readonly source: Source,
    readonly database: Provider,
  ) {}

  /** Makes the copy at least as new as the model is now. */
  async refresh(asking: ModelCaller): Promise<void> {
    const { source } = this;
    const askedAt = ++this.#clock;
    const isVersioned = source.model.version !== undefined;
    if (this.#holds(await this.#version(asking))) return;
    // A copy that can be kept is finished even if its request times out, or no request would ever succeed.
    const callTimeoutMs = source.model.isCopiedAhead ? Infinity : source.callTimeoutMs;
    const caller = isVersioned ? new ModelCaller(source, this.#open, callTimeoutMs) : asking;
    const options = { lifetime: caller.lifetime, dryRun: false };
    let renewed = this.#held;
    const onCommit = (): void => void (this.#held = renewed);
    const renewal = this.database.write({ ...options, onCommit }, async (transaction) => {
      renewed = this.#held;
      asking.lifetime.throwIfEnded();
      // Requests that waited for one renewal share the next.
      if (renewed && renewed.startedAt > askedAt) return;
      const startedAt = ++this.#clock;
      const version = await this.#version(caller);
      if (this.#holds(version)) return;
      await this.#fill(caller, transaction);
      renewed = { startedAt, version };
    });
    await asking.lifetime.race(renewal);
  }

  /** Runs work that changes the model, while no renewal reads it. */
  async whileChanging(lifetime: Lifetime, change: () => Promise<void>): Promise<void> {
    let release = (): void => undefined;
    const released = new Promise<void>((resolve) => (release = resolve));
    try {
      // The lock must outlast the request's deadline, because undoing does.
      await lifetime.race(
        new Promise<void>((locked, failed) => {
          const hold = (): Promise<void> => (locked(), released);
          this.database.write({ lifetime: this.#open, dryRun: false }, hold).catch(failed);
        }),
      );
      this.#held = undefined;
      await change();
    } finally {
      release();
    }
  }

  /** Stops a renewal that no request waits for. */
  close(): void {
    this.#open.end(new RowgateError("UNAVAILABLE", "The source has been closed."));
  }

  #holds(version: unknown): boolean {
    return version !== undefined && Object.is(version, this.#held?.version);
  }

  async #version(caller: ModelCaller): Promise<unknown> {
    const { model, codec } = this.source;
    if (!model.version) return undefined;
    const version = await caller.call("version", (context) => model.version?.(context));
    if (["string", "number", "bigint"].includes(typeof version)) return version;
    throw codec.fault("did not give a string or a number from version()");
  }

  async #fill(caller: ModelCaller, transaction: Transaction): Promise<void> {
    const { table } = this.source;
    await table.create(transaction);
    for await (const rows of scanRows(caller)) await table.insert(transaction, rows);
    await filling(this.source, table.index(transaction));
  }
}
