import type { Database } from "better-sqlite3";
import { LRUCache } from "lru-cache";
import type { Cell } from "../../../sql/sql.js";
import { registerBlobFunctions } from "../blobs/blob-functions.js";
import { cellDecimal, decimalKey } from "../codecs/decimal.js";
import { momentKey, readMoment, type Reading } from "../codecs/moment.js";
import { timeKey } from "../codecs/time-codec.js";
import { ExactSum } from "./exact-sum.js";
import { likeMatcher } from "./like-matcher.js";

const matchers = (ignoreCase: boolean): LRUCache<string, (text: string) => boolean> =>
  new LRUCache({ max: 64, memoMethod: (pattern) => likeMatcher(pattern, ignoreCase) });
const [exactMatchers, foldingMatchers] = [matchers(false), matchers(true)];

type Extreme = { readonly key: string | bigint; readonly cell: Cell } | null;

/** Adds the functions that the dialect's SQL calls. `check` throws to stop the running statement. */
export function registerFunctions(database: Database, check: () => void): void {
  const options = { deterministic: true, directOnly: true };
  // The driver's types know only aggregates of one argument.
  const aggregate = database.aggregate.bind(database) as (name: string, definition: object) => void;

  registerBlobFunctions(database);
  database.function("_rowgate_check", { varargs: true, directOnly: true }, () => {
    check();
    return 1;
  });
  database.function("_rowgate_moment", options, (cell: Cell, reading: Reading) => {
    const moment = cell === null ? undefined : readMoment(cell, reading);
    return moment ? momentKey(moment) : null;
  });
  database.function("_rowgate_time", options, (cell: Cell) => (cell === null ? null : timeKey(cell)));
  database.function("_rowgate_decimal", options, (cell: Cell) => {
    const decimal = cell === null ? undefined : cellDecimal(cell);
    return decimal === undefined ? null : decimalKey(decimal);
  });
  database.function("_rowgate_like", options, (text: string | null, pattern: string, ignoreCase: bigint) =>
    text === null ? null : Number((ignoreCase ? foldingMatchers : exactMatchers).memo(pattern)(text)),
  );
  aggregate("_rowgate_sum", {
    ...options,
    start: () => new ExactSum(),
    step(sum: ExactSum, cell: Cell, integersOnly: bigint) {
      sum.add(cell, integersOnly === 1n);
    },
    result: (sum: ExactSum) => sum.finish(),
  });
  for (const name of ["min", "max"]) {
    aggregate(`_rowgate_${name}`, {
      ...options,
      step: (best: Extreme, key: string | bigint | null, cell: Cell): Extreme =>
        key !== null && (!best || (name === "min" ? key < best.key : key > best.key)) ? { key, cell } : best,
      result: (best: Extreme) => best?.cell ?? null,
    });
  }
}
