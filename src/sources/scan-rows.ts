import { setImmediate as nextTurn } from "node:timers/promises";
import type { HookValues } from "../config/config.js";
import type { Cell } from "../sql/sql.js";
import type { ModelCaller } from "./model-caller.js";
import type { ModelDefinition } from "./model-definition.js";

const batchSize = 1000;
/** A slow model's batch is cut short, as each one shows that the model is still alive. */
const batchMs = 50;

export interface Scan {
  readonly after?: HookValues;
  /** How many more rows are wanted at least. The model is not asked for more than that at once. */
  readonly wanted?: () => number;
}

/** Exactly `limit` rows, unless the model ends first. A model may give fewer than it is asked for. */
export async function readSlice(caller: ModelCaller, offset: number, limit: number): Promise<Cell[][]> {
  const rows: Cell[][] = [];
  while (rows.length < limit) {
    const part = await sliceOnce(caller, offset + rows.length, limit - rows.length);
    if (part.length === 0) break;
    for (const row of part) rows.push(row);
  }
  return rows;
}

async function sliceOnce(caller: ModelCaller, offset: number, limit: number): Promise<Cell[][]> {
  const { model, codec } = caller.source;
  const given: unknown = await caller.call("slice", (context) => model.slice?.(offset, limit, context));
  if (!Array.isArray(given) || given.length > limit) {
    throw codec.fault("did not give a list of at most `limit` rows from slice()");
  }
  return given.map((row) => codec.toRow(row));
}

async function* bySlices(caller: ModelCaller): AsyncIterable<Cell[][]> {
  for (let offset = 0; ;) {
    const rows = await sliceOnce(caller, offset, batchSize);
    if (rows.length === 0) return;
    offset += rows.length;
    yield rows;
    await nextTurn();
  }
}

function iteratorOf(
  rows: Awaited<ReturnType<NonNullable<ModelDefinition["rows"]>>>,
): Iterator<object> | AsyncIterator<object> {
  return Symbol.asyncIterator in rows ? rows[Symbol.asyncIterator]() : rows[Symbol.iterator]();
}

async function* byIterator(caller: ModelCaller, { after, wanted }: Scan): AsyncIterable<Cell[][]> {
  const { model, codec } = caller.source;
  const iterator = await caller.call("rows", async (context) => {
    const rows: unknown = await model.rows?.({ ...context, after });
    if (typeof rows === "object" && rows && (Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
      return iteratorOf(rows as Iterable<object>);
    }
    throw codec.fault("did not give an iterable from rows()");
  });
  try {
    for (;;) {
      const size = Math.min(wanted?.() ?? batchSize, batchSize);
      const rows: Cell[][] = [];
      const isDone = await caller.call("rows", async ({ signal }) => {
        const until = performance.now() + batchMs;
        do {
          const next = await iterator.next();
          if (next.done) return true;
          rows.push(codec.toRow(next.value));
        } while (rows.length < size && performance.now() < until && !signal.aborted);
        return false;
      });
      yield rows;
      if (isDone) return;
      await nextTurn();
    }
  } finally {
    // Not awaited: a generator that hangs would never answer.
    (async () => iterator.return?.())().catch(() => undefined);
  }
}

/** The model's rows from its start, in batches, between which other requests run. */
export function scanRows(caller: ModelCaller, scan: Scan = {}): AsyncIterable<Cell[][]> {
  return caller.source.model.rows ? byIterator(caller, scan) : bySlices(caller);
}
