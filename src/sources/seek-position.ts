import { LRUCache } from "lru-cache";
import { compareCells } from "../providers/scratch/cells.js";
import { encodeCell } from "../reads/cursor.js";
import type { Cell } from "../sql/sql.js";
import type { ModelCaller } from "./model-caller.js";
import { readSlice } from "./scan-rows.js";
import type { Source } from "./source.js";

const lastSeen = new WeakMap<Source, LRUCache<string, number>>();
const identify = (sortCells: readonly Cell[]): string => JSON.stringify(sortCells.map(encodeCell));

/** Notes where the rows at the ends of a page were, as the next page will probably start from one of them. */
export function notePositions(source: Source, start: number, rows: readonly Cell[][]): void {
  const positions = lastSeen.get(source) ?? new LRUCache<string, number>({ max: 4000 });
  lastSeen.set(source, positions);
  for (const [index, row] of rows.entries()) {
    if (index > 1 && index < rows.length - 2) continue;
    positions.set(identify(source.codec.sortCells(source.codec.keyCells(row))), start + index);
  }
}

/** In a sorted model, the position of the first row that is `past` a key, or `at` it or past it. */
export async function seekPosition(
  caller: ModelCaller,
  sortCells: readonly Cell[],
  side: "at" | "past",
): Promise<number> {
  const { codec } = caller.source;
  const isReached = async (position: number): Promise<boolean> => {
    const [row] = await readSlice(caller, position, 1);
    return !row || compareCells(codec.sortCells(codec.keyCells(row)), sortCells) >= (side === "at" ? 0 : 1);
  };
  const seen = lastSeen.get(caller.source)?.get(identify(sortCells));
  const guess = seen === undefined ? -1 : side === "at" ? seen - 1 : seen;
  // The answer is above `low` and at most `high`. The length is not known, so the steps double until they pass it.
  let [low, high] = [-1, guess];
  if (guess < 0 || !(await isReached(guess))) {
    low = guess;
    for (let step = 1; !(await isReached((high = low + step))); step *= 2) low = high;
  }
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (await isReached(middle)) high = middle;
    else low = middle;
  }
  return high;
}
