import type { Caller } from "../backend/caller.js";
import type { Operation, Permission } from "../access/role-view.js";
import type { WriteWatch } from "../changes/write-observer.js";
import type { Model } from "../catalog/model.js";
import { limitExceeded } from "../config/limits.js";
import { ConstraintError } from "../providers/constraint-error.js";
import type { Provider } from "../providers/provider.js";
import type { Transaction } from "../providers/session.js";
import { explainAtCommit } from "./explain-violation.js";
import { refusal } from "./refusal.js";

/** One transaction on the write path. */
export interface Writer {
  readonly caller: Caller;
  readonly transaction: Transaction;
  readonly dryRun: boolean;
  readonly watch: WriteWatch | undefined;
  /** For each model written, the one edit of a batch that wrote it. It places a fault raised at commit. */
  readonly touched: Map<Model, number | undefined>;
  /** The place in its batch of the edit that is running. */
  edit?: number;
  /** How many more rows may be edited one by one. */
  editsLeft: number;
}

interface WriterOptions {
  readonly dryRun: boolean;
  readonly opaque?: boolean;
  /** Lifts `limits.maxEdits`, for work that another limit bounds. */
  readonly unbounded?: boolean;
}

/** Runs `work` all or nothing. A refusal, by us or by the database, is thrown as a `Refusal`. */
export async function inTransaction<Result>(
  caller: Caller,
  provider: Provider,
  { dryRun, opaque, unbounded }: WriterOptions,
  work: (writer: Writer) => Promise<Result>,
): Promise<Result> {
  const { backend, lifetime, identity, maxBytes } = caller;
  if (backend.config.readOnly) throw refusal("FORBIDDEN", "This server is read-only.");
  const observer = dryRun ? undefined : backend.observer;
  const watch = observer?.watch(caller, provider);
  const touched = new Map<Model, number | undefined>();
  const editsLeft = unbounded ? Infinity : backend.limits.maxEdits;
  const options = {
    lifetime,
    identity,
    maxBytes,
    dryRun,
    opaque,
    onCommit: watch?.committed.bind(watch),
  };
  try {
    return await provider.write(options, async (transaction) => {
      const result = await work({ caller, transaction, dryRun, watch, touched, editsLeft });
      if (watch) await watch.beforeCommit(transaction);
      return result;
    });
  } catch (error) {
    throw error instanceof ConstraintError ? explainAtCommit(caller, touched, error) : error;
  } finally {
    if (!watch) observer?.unwatchedEnded();
  }
}

/** The first step of every edit: counts it against the limits, and finds what the role may do. */
export function beginEdit(writer: Writer, model: Model, operation: Operation): Permission {
  const { caller, touched, edit } = writer;
  caller.lifetime.throwIfEnded();
  if (writer.editsLeft-- <= 0)
    throw limitExceeded(caller.backend.limits, "maxEdits", "There are too many edits");
  touched.set(model, touched.has(model) && touched.get(model) !== edit ? undefined : edit);
  return permissionFor(caller, model, operation);
}

export function permissionFor(caller: Caller, model: Model, operation: Operation): Permission {
  const permission = caller.view.models.get(model.name)?.[operation];
  if (!permission) throw refusal("FORBIDDEN", `You may not ${operation} rows of ${model.name}.`);
  return permission;
}
