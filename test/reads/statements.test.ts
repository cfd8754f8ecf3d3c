import { pino } from "pino";
import { describe, expect, it, onTestFinished } from "vitest";
import { openBackend } from "../../src/gateway/open-backend.js";
import { execute } from "../../src/gateway/execute.js";
import { engines } from "../support/engines.js";
import { peopleScript } from "./people.js";

/** A real database, with a look at each statement on its way there. */
async function watched(engine, afterStatement = async (_database) => {}) {
  const database = await engine.createDatabase(peopleScript({ indexed: true }));
  const backend = await openBackend(
    { database: database.url, sqlite: { journalMode: "wal" } },
    pino({ level: "silent" }),
  );
  onTestFinished(() => backend.close());
  const read = backend.provider.read.bind(backend.provider);
  let statements = [];
  backend.provider.read = (options, work) =>
    read(options, (session) => {
      statements = [];
      async function rows(statement) {
        statements.push(statement.text);
        const found = await session.rows(statement);
        await afterStatement(database);
        return found;
      }
      return work({ rows } as typeof session);
    });
  return async (query, variables?) => {
    const { data, errors } = await execute(backend, { query, variables });
    expect(errors).toBeUndefined();
    return { data, statements };
  };
}

describe.each(engines)("statements on $name", (engine) => {
  it("are one for each to-many level, whatever the number of rows", async () => {
    const run = await watched(engine);
    const query = `query ($size: Int) { teams(first: $size) { nodes { people(first: $size) { nodes { team { name people(first: $size) { nodes { id } } } } } } } }`;
    for (const size of [1, 40]) expect((await run(query, { size })).statements).toHaveLength(3);
  });

  it("name only the selected columns, and count only when asked", async () => {
    const run = await watched(engine);
    expect((await run("{ people { nodes { age } } }")).statements).toEqual([
      expect.not.stringMatching(/"pay"|"name"|count/),
    ]);
    expect((await run("{ people { totalCount } }")).statements).toEqual([
      expect.stringContaining("count(*)"),
    ]);
  });

  it("of one query see one snapshot", async () => {
    let id = 100;
    const run = await watched(engine, (database) =>
      database.exec(`insert into person (id, team_id, age) values (${++id}, 1, 1)`),
    );
    const { data } = await run("{ before: people { totalCount nodes { id } } after: people { totalCount } }");
    expect(data.before.nodes).toHaveLength(data.before.totalCount);
    expect(data.after.totalCount).toBe(data.before.totalCount);
  });
});
