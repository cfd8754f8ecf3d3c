import { setTimeout as delay } from "node:timers/promises";
import type { Instance } from "./instance.js";

const clients = 4;
const pauseMs = 10;

/**
 * Clients that each create a pair of notes in one edit on one instance, and read them back from the next.
 * `instances` is looked at anew for every request.
 */
export function startLoad(instances: readonly Instance[]) {
  const seen = {
    acknowledged: [] as number[],
    /** Edits that were said to have changed nothing. */
    refused: [] as number[],
    /** Acknowledged edits that a later read did not show. */
    unseen: [] as number[],
    /** Error codes, and "no answer". */
    faults: [] as string[],
    rounds: 0,
  };
  let lastId = 0;
  let running = true;

  async function send(turn: number, query: string) {
    const result = await instances[turn % instances.length]
      ?.request(query, {}, { signal: AbortSignal.timeout(20_000) })
      .catch(() => undefined);
    const fault: string | undefined = result ? result.errors?.[0].extensions.code : "no answer";
    if (fault) seen.faults.push(fault);
    return { fault, data: result?.data };
  }

  async function round(turn: number) {
    const id = (lastId += 2);
    const edits = `[{ createNote: { id: ${id} } }, { createNote: { id: ${id + 1} } }]`;
    const { fault } = await send(turn, `mutation { applyEdits(edits: ${edits}) { rows { nodeId } } }`);
    if (fault === "UNAVAILABLE") seen.refused.push(id);
    if (fault) return;
    seen.acknowledged.push(id);
    const read = await send(turn + 1, `{ note(id: ${id}) { id } }`);
    if (!read.fault && read.data.note === null) seen.unseen.push(id);
  }

  const finished = Array.from({ length: clients }, async (_, client) => {
    for (let turn = client; running; turn++) {
      await round(turn);
      seen.rounds++;
      await delay(pauseMs);
    }
  });

  return {
    seen,
    async stop() {
      running = false;
      await Promise.all(finished);
    },
  };
}
