import { dataOf } from "./ask.js";
import { checkEqual } from "./check-equal.js";
import { encodeRequest } from "./encode-request.js";

// Shared by all servers, so that every write changes its row. No read workload selects the column.
let lastValue = 0;

/** Updates each row in turn. `checkStored` proves by SQL that the writes since its last call were made. */
export function writeTraffic({ contestant: { tokens }, database }, { query, answer }, cases) {
  const firstWritten = new Map();
  let count = 0;

  function next() {
    const { key, expected } = cases[count++ % cases.length];
    const bytes = ++lastValue;
    return {
      request: encodeRequest({ query, variables: { key, bytes } }, tokens?.[count % tokens.length]),
      check(response) {
        checkEqual(answer(dataOf(response)), { trackId: key, name: expected.name, bytes });
        if (!firstWritten.has(key)) firstWritten.set(key, bytes);
      },
    };
  }

  async function checkStored() {
    for (const { track_id, bytes } of await database.rows("select track_id, bytes from track")) {
      if (bytes < firstWritten.get(track_id)) throw new Error(`A write to track ${track_id} was lost.`);
    }
    firstWritten.clear();
  }

  return { next, checkStored };
}
