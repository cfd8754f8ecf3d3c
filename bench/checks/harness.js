import { rowgate } from "../contestants/rowgate.js";
import { openPostgres } from "../data/open-postgres.js";
import { openSqlite } from "../data/open-sqlite.js";
import { median } from "../report/figures.js";
import { markdownTable } from "../report/markdown-table.js";
import { runAndCleanUp } from "../run/clean-up.js";
import { engineTitles } from "../run/settings.js";
import { startServer } from "../run/start-server.js";

/** The whole numbers from 1, as a table `n` with the column `i`, on either engine. */
export const numbers = (count) =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})`;

/** Serves a new database on each engine, and prints the rows that `measure` gives as one table. */
export function measureOnEachEngine(statements, head, measure) {
  return runAndCleanUp(async () => {
    const rows = [];
    for (const [engine, open] of Object.entries({ postgres: openPostgres, sqlite: openSqlite })) {
      const database = { engine, ...(await (await open()).create(statements)) };
      const server = await startServer({ node: process.execPath }, rowgate, database);
      const post = async (body) => {
        const headers = { "content-type": "application/json" };
        return (
          await fetch(`http://127.0.0.1:${server.port}/graphql`, { method: "POST", headers, body })
        ).json();
      };
      const ask = async (body) => {
        const { data, errors } = await post(typeof body === "string" ? body : JSON.stringify(body));
        if (errors) throw new Error(JSON.stringify(errors));
        return data;
      };
      for (const row of await measure({ database, server, post, ask }))
        rows.push([engineTitles[engine], ...row]);
      await server.stop();
    }
    console.log(markdownTable(["Engine", ...head], rows, 2));
  });
}

/** The median milliseconds of each piece of work. They take turns, and the first third of the rounds warms up. */
export async function interleaved(rounds, works, between = () => undefined) {
  const times = works.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, work] of works.entries()) {
      await between();
      const started = performance.now();
      await work();
      if (round >= rounds / 3) times[index].push(performance.now() - started);
    }
  }
  return times.map(median);
}
