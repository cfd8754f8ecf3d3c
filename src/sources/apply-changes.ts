import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import { ModelCaller } from "./model-caller.js";
import type { ModelCall, ModelChange } from "./model-change.js";
import type { Source } from "./source.js";

function make(caller: ModelCaller, call: ModelCall): Promise<unknown> {
  const { model } = caller.source;
  return caller.call(call.name, (context) => {
    if (call.name === "insert") return model.insert?.(call.row, context);
    return call.name === "update"
      ? model.update?.(call.key, call.values, context)
      : model.delete?.(call.key, context);
  });
}

function unknownOutcome({ name }: Source, problem: string, cause: unknown): RowgateError {
  const message = `The source ${JSON.stringify(name)} ${problem}. Read its rows before trying again.`;
  return new RowgateError("OUTCOME_UNKNOWN", message, { cause });
}

const unanswered =
  "had not finished a change when the request was cancelled or met limits.timeoutMs, and may yet make it";

async function inOwnTransaction(caller: ModelCaller, changes: readonly ModelChange[]): Promise<void> {
  const { source } = caller;
  const progress: { isDone: boolean; failure?: unknown } = { isDone: false };
  async function work(): Promise<void> {
    try {
      for (const { call } of changes) await make(caller, call);
      caller.lifetime.throwIfEnded();
      progress.isDone = true;
    } catch (error) {
      throw (progress.failure = error);
    }
  }
  try {
    await caller.call("transaction", (context) => source.model.transaction?.(work, context));
  } catch (error) {
    // Work that has not ended will throw, and the model then rolls back.
    throw progress.isDone && caller.context.signal.aborted
      ? unknownOutcome(source, unanswered, error)
      : error;
  }
  if (!progress.isDone)
    throw unknownOutcome(
      source,
      "returned from transaction() without its work having succeeded",
      progress.failure,
    );
}

/** Takes back changes, the last first, and gives the number that remain. */
async function undo(source: Source, made: readonly ModelChange[]): Promise<number> {
  const caller = new ModelCaller(source, new Lifetime(), source.callTimeoutMs);
  for (let left = made.length; left > 0; left--) {
    const call = made[left - 1]?.undo;
    if (!call || !source.model[call.name]) return left;
    try {
      await make(caller, call);
    } catch {
      return left;
    }
  }
  return 0;
}

/** Makes a batch's changes in the model: all of them or none, or else it says what is left. */
export async function applyChanges(caller: ModelCaller, changes: readonly ModelChange[]): Promise<void> {
  const { source } = caller;
  if (source.model.transaction) return inOwnTransaction(caller, changes);
  for (const [place, { call }] of changes.entries()) {
    try {
      await make(caller, call);
    } catch (error) {
      const left = await undo(source, changes.slice(0, place));
      if (left > 0) {
        throw unknownOutcome(
          source,
          `failed at change ${place + 1}, and the first ${left} could not be undone`,
          error,
        );
      }
      throw caller.context.signal.aborted ? unknownOutcome(source, unanswered, error) : error;
    }
  }
}
