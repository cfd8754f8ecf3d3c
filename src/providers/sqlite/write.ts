import { RowgateError } from "../../errors/rowgate-error.js";
import { sql } from "../../sql/sql.js";
import { ConstraintError } from "../constraint-error.js";
import type { WriteOptions } from "../provider.js";
import type { Transaction } from "../session.js";
import { attempt } from "./connections/attempt.js";
import { ChildLost } from "./connections/child-connection.js";
import type { Connection } from "./connections/connection.js";
import type { Connections } from "./connections/connections.js";
import type { DatabaseFile } from "./connections/database-file.js";
import { whenFree } from "./connections/when-free.js";
import { rollBackAndFindViolation } from "./errors/deferred-violation.js";
import { SqliteTransaction } from "./transaction.js";
import { foreignKeyError } from "./errors/translate-error.js";

// Even for a single statement: on its own, one that meets RAISE(FAIL) would keep half of its work.
const begin = sql`begin immediate`;

async function commit(
  file: DatabaseFile,
  connection: Connection,
  { lifetime, opaque }: WriteOptions,
): Promise<void> {
  lifetime.throwIfEnded();
  try {
    // A commit that has started is not interrupted, so that its outcome is known.
    await whenFree(lifetime, () => file.commit(() => connection.finish("commit"), !opaque));
  } catch (error) {
    if (error instanceof ChildLost) {
      const message =
        "The process that ran the statement ended during the commit. Check whether it was saved.";
      throw new RowgateError("OUTCOME_UNKNOWN", message);
    }
    if (!(error instanceof ConstraintError)) throw error;
    const violation = await rollBackAndFindViolation(connection, lifetime).catch(() => undefined);
    throw violation ? foreignKeyError(violation) : error;
  }
}

async function transact<Result>(
  file: DatabaseFile,
  connection: Connection,
  options: WriteOptions,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const { lifetime } = options;
  const transaction = new SqliteTransaction(options, connection, file);
  try {
    file.setWriter();
    await attempt(connection, lifetime, (own) => own.run(begin));
    file.setWriter(connection);
    const result = await lifetime.race(work(transaction));
    transaction.throwIfEnded();
    transaction.end();
    if (options.dryRun) {
      file.setWriter();
      const violation = await rollBackAndFindViolation(connection, lifetime);
      if (violation) throw foreignKeyError(violation);
    } else {
      await commit(file, connection, options);
      options.onCommit?.();
    }
    return result;
  } catch (error) {
    transaction.end();
    file.setWriter();
    connection.interrupt();
    try {
      await connection.finish("rollback");
    } catch {
      // Closing rolls back too.
      await connection.close();
    }
    throw error;
  }
}

export async function write<Result>(
  { file, writers }: Connections,
  options: WriteOptions,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const local = writers.local.takeIdle() ?? (await writers.local.take(options.lifetime));
  let child, generation, result;
  try {
    if (options.opaque) child = await writers.child.take(options.lifetime);
    ({ generation } = file);
    result = await transact(file, child ?? local, options, work);
  } finally {
    if (child) writers.child.give(child);
    writers.local.give(local);
  }
  if (!options.dryRun) await file.confirm(generation);
  return result;
}
