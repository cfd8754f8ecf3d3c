import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Provider, WriteOptions } from "../providers/provider.js";
import type { Transaction } from "../providers/session.js";
import { scratchDialect } from "../providers/scratch/dialect.js";
import { applyChanges } from "./apply-changes.js";
import { ModelCaller } from "./model-caller.js";
import { blobStoreOf } from "./source-blob-store.js";
import { SourceCopy } from "./source-copy.js";
import { SourceSession } from "./source-session.js";
import { SourceTransaction } from "./source-transaction.js";
import type { Source } from "./source.js";

/** A database with the source's table and no rows, opened when it is first needed. */
function emptyDatabase(
  { folder, table }: Source,
  { isLogged }: { readonly isLogged: boolean },
): () => Promise<Provider> {
  async function create(): Promise<Provider> {
    const database = await folder.newDatabase();
    await database.write({ lifetime: new Lifetime(), dryRun: false }, async (transaction) => {
      await table.create(transaction);
      await table.index(transaction);
      if (isLogged) await table.startLog(transaction);
    });
    return database;
  }
  let created: Promise<Provider> | undefined;
  return () =>
    (created ??= create().catch((error: unknown) => {
      created = undefined;
      throw error;
    }));
}

/** Answers the core's SQL about one model. `database` is where the SQL of its hooks runs. */
export async function openSourceProvider(source: Source, database: Provider): Promise<Provider> {
  const copy = new SourceCopy(source, await source.folder.newDatabase());
  const excerpts = emptyDatabase(source, { isLogged: false });
  const trials = emptyDatabase(source, { isLogged: true });
  if (source.model.isCopiedAhead) await copy.refresh(new ModelCaller(source, new Lifetime()));
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function tryThenApply<Result>(
    options: WriteOptions,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Result> {
    const { lifetime, maxBytes } = options;
    const caller = new ModelCaller(source, lifetime);
    const tried: { transaction?: SourceTransaction } = {};
    try {
      const result = await (
        await trials()
      ).write({ lifetime, maxBytes, dryRun: true }, (scratch) =>
        work((tried.transaction = new SourceTransaction(caller, options, scratch, database))),
      );
      if (options.dryRun) return result;
      const changes = tried.transaction?.changes ?? [];
      if (changes.length > 0) await copy.whileChanging(lifetime, () => applyChanges(caller, changes));
      options.onCommit?.();
      return result;
    } finally {
      await tried.transaction?.dispose();
    }
  }

  const noSql = (): Promise<never> =>
    Promise.reject(new RowgateError("BAD_INPUT", "SQL cannot reach a source."));
  return {
    dialect: scratchDialect,
    blobs: blobStoreOf(source),
    readsLeaveWritersFree: true,
    introspect: noSql,
    describeQuery: noSql,
    checkStatement: noSql,
    read: (options, work) => new SourceSession(source, options, copy, excerpts).run(work),
    write(options, work) {
      // One batch at a time, so that each is tried on what the one before it left.
      const earlier = lastWrite;
      const result = options.lifetime.race(earlier).then(() => tryThenApply(options, work));
      lastWrite = Promise.allSettled([earlier, result]).then(() => undefined);
      return result;
    },
    async close() {
      await lastWrite;
      copy.close();
    },
  };
}
