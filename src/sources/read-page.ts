import type { HookValues } from "../config/config.js";
import type { PageRange } from "../providers/statement.js";
import { compareCells, isPlain } from "../providers/scratch/cells.js";
import type { Cell } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { ModelCaller } from "./model-caller.js";
import type { RowCodec } from "./row-codec.js";
import { readSlice, scanRows } from "./scan-rows.js";
import { notePositions, seekPosition } from "./seek-position.js";

/** Past this, a copy that can be kept is cheaper than passing over the earlier rows for every page. */
const longestSkip = 1000;

export async function countRows(caller: ModelCaller): Promise<number | undefined> {
  const { model, codec } = caller.source;
  if (!model.count) return undefined;
  const count = await caller.call("count", (context) => model.count?.(context));
  if (count !== undefined && Number.isSafeInteger(count) && count >= 0) return count;
  throw codec.fault("did not give a whole number from count()");
}

async function byPosition(
  caller: ModelCaller,
  { from, backward, skip, take }: PageRange,
): Promise<Cell[][] | undefined> {
  let [start, size] = [skip, take];
  if (backward) {
    const end = from ? await seekPosition(caller, from, "at") : await countRows(caller);
    if (end === undefined) return undefined;
    start = Math.max(0, end - take);
    size = end - start;
  } else if (from) {
    start += await seekPosition(caller, from, "past");
  }
  const rows = await readSlice(caller, start, size);
  if (caller.source.model.sorted) notePositions(caller.source, start, rows);
  return rows;
}

/** A cursor holds a key's values only if they are stored as they are. A client may have made it up. */
function keyInCursor(codec: RowCodec, from: readonly Cell[] | undefined): HookValues | undefined {
  if (!from || !codec.key.every(({ column }) => isPlain(column.type))) return undefined;
  try {
    const key = codec.keyValues(from);
    const cells = codec.key.map(({ name, toCell }) => toCell(key[name]));
    return !cells.includes(null) && compareCells(cells, from) === 0 ? key : undefined;
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

async function byScan(caller: ModelCaller, { from, skip, take }: PageRange): Promise<Cell[][]> {
  const { codec } = caller.source;
  const page: Cell[][] = [];
  let found = 0;
  let last: Cell[] | undefined;
  for await (const rows of scanRows(caller, {
    after: keyInCursor(codec, from),
    wanted: () => skip + take - found,
  })) {
    last = checkOrder(codec, rows, last);
    for (const row of rows) {
      if (from && compareCells(codec.sortCells(codec.keyCells(row)), from) <= 0) continue;
      if (found++ >= skip) page.push(row);
    }
    if (found >= skip + take) break;
  }
  return page;
}

/** Gives the last row's sort cells. */
function checkOrder(codec: RowCodec, rows: readonly Cell[][], earlier?: Cell[]): Cell[] | undefined {
  let last = earlier;
  for (const row of codec.key.length > 0 ? rows : []) {
    const cells = codec.sortCells(codec.keyCells(row));
    if (last && compareCells(last, cells) >= 0) {
      throw codec.fault("says that it is sorted, but gave rows that are not in the order of their keys");
    }
    last = cells;
  }
  return last;
}

/** Just the rows of a page in the default order. Undefined if the model can give them only with all the others. */
export async function readPage(caller: ModelCaller, range: PageRange): Promise<Cell[][] | undefined> {
  const { model, codec } = caller.source;
  const hasKey = codec.key.length > 0;
  if (hasKey && !model.sorted) return undefined;
  if (range.take === 0) return [];
  if (model.slice) {
    const rows = await byPosition(caller, range);
    checkOrder(codec, rows ?? []);
    return rows;
  }
  const isFar = range.from !== undefined || range.skip > longestSkip;
  return range.backward || (model.version && isFar) ? undefined : byScan(caller, range);
}
