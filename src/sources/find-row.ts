import type { KeyList } from "../sql/conditions.js";
import type { Cell } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { ModelCaller } from "./model-caller.js";
import { readSlice } from "./scan-rows.js";
import { seekPosition } from "./seek-position.js";
import type { Source } from "./source.js";

export function findsByKey({ model, servesOwnKey }: Source): boolean {
  return servesOwnKey && (model.find !== undefined || (model.sorted === true && model.slice !== undefined));
}

/** The keys by their identities, if the model can be asked for each. Undefined if all its rows are needed. */
export function neededKeys(
  source: Source,
  keys: KeyList | undefined,
): Map<string, readonly Cell[]> | undefined {
  const { codec } = source;
  const isOwnKey =
    keys?.columns.length === codec.key.length &&
    codec.key.every(({ name }, place) => name === keys.columns[place]);
  if (!isOwnKey || !findsByKey(source)) return undefined;
  return new Map(keys.cells().map((key) => [codec.identify(key), key]));
}

async function candidate(caller: ModelCaller, key: readonly Cell[]): Promise<Cell[] | undefined> {
  const { model, codec } = caller.source;
  if (!model.find)
    return (await readSlice(caller, await seekPosition(caller, codec.sortCells(key), "at"), 1))[0];
  let values;
  try {
    values = codec.keyValues(key);
  } catch (error) {
    // The key is served as another type, and the model's own cannot hold this one.
    if (error instanceof ValueError) return undefined;
    throw error;
  }
  const found = await caller.call("find", (context) => model.find?.(values, context));
  return found === null || found === undefined ? undefined : codec.toRow(found);
}

/** The row with exactly this key, from a model that `findsByKey`. */
export async function findRow(caller: ModelCaller, key: readonly Cell[]): Promise<Cell[] | undefined> {
  const { codec } = caller.source;
  const row = await candidate(caller, key);
  return row && codec.identify(codec.keyCells(row)) === codec.identify(key) ? row : undefined;
}
