import { strictEqual } from "node:assert";
import { rowgate } from "../contestants/rowgate.js";
import { chinookTables, wideTables } from "../data/chinook-tables.js";
import { ask } from "../load/ask.js";
import { manyTables } from "../run/settings.js";
import { startServer } from "../run/start-server.js";

/** The seconds from starting the command to its first answer with a row. */
async function timeStart(runtime, database) {
  const started = performance.now();
  const server = await startServer(runtime, rowgate, database);
  const [data] = await ask(server, [{ query: rowgate.operations.point.query, variables: { key: 1 } }]);
  const seconds = (performance.now() - started) / 1000;
  strictEqual(data.track.trackId, 1);
  await server.stop();
  return seconds;
}

export async function measureReady(runtime, { engine, create }, options) {
  const results = [];
  for (const tables of [chinookTables(1), wideTables(manyTables)]) {
    console.error(`${engine}: starting Rowgate on ${tables.length} tables`);
    const database = await create(tables);
    const seconds = [];
    for (let round = 0; round < options.rounds; round++) seconds.push(await timeStart(runtime, database));
    results.push({ engine, tables: tables.length, seconds });
  }
  return results;
}
